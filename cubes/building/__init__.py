"""The building: its floors and zones, the schedule of grades, and its picture."""
