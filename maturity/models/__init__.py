from maturity.models import calibrations, elements, sensors

__all__ = ["calibrations", "elements", "sensors"]
