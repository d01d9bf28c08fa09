from maturity.models import apparatus, calibrations, elements, readings, sensors

__all__ = ["apparatus", "calibrations", "elements", "readings", "sensors"]
