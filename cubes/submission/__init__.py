"""The cube workbook for the Buildings Department. It is in English, whoever asks for it."""
