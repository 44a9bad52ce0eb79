"""Seeded random designs whose passes change through the window, for comparing the two methods."""

import numpy as np

EARTH_RADIUS = 6378.0


def _log_uniform(random, low, high):
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def _orbit(random):
    """Return a low orbit as a rule: sun-synchronous, repeating, or at any inclination."""
    inclination = "sso" if random.random() < 0.4 else float(random.uniform(0, 180))
    if random.random() < 0.15:
        days = int(random.integers(1, 17))
        revolutions = int(random.integers(13 * days, 15 * days + 1))
        common = np.gcd(revolutions, days)
        return {"repeat": f"{revolutions // common}/{days // common}", "inclination": inclination}
    highest = 25_000 if inclination != "sso" and random.random() < 0.15 else 1500
    return {"altitude": _log_uniform(random, 300, highest), "inclination": inclination}


def _cone(random, altitude):
    if random.random() < 0.4:
        return {"min_elevation": float(random.uniform(0, 60))}
    limb = np.degrees(np.arcsin(EARTH_RADIUS / (EARTH_RADIUS + altitude)))
    return {"half_angle": float(limb * random.uniform(0.1, 1.05))}


def _sensor(random, altitude):
    kind = random.random()
    if kind < 0.6:
        return _cone(random, altitude)
    if kind < 0.8:
        return {"swath": _log_uniform(random, 30, 2500)}
    least = float(random.uniform(15, 35))
    look = str(random.choice(["left", "right", "both"]))
    return {"min_incidence": least, "max_incidence": least + random.uniform(5, 30), "look": look}


def _design(random, sensor):
    orbit = _orbit(random)
    satellites = int(_log_uniform(random, 1, 41))
    planes = int(random.choice([n for n in range(1, satellites + 1) if satellites % n == 0]))
    tilt = 82.0 if orbit["inclination"] == "sso" else 90 - abs(90 - orbit["inclination"])
    start = np.datetime64("2020-01-01T00:00:00") + np.timedelta64(random.integers(6e8), "s")
    design = orbit | sensor(random, orbit.get("altitude", 700.0))
    design |= {
        "walker": f"{satellites}/{planes}/{random.integers(planes)}",
        "latitude": float(random.uniform(-1, 1) * min(tilt + 5, 90)),
        "days": float(_log_uniform(random, 20, 400) / np.sqrt(satellites)),
        "ltan": f"{random.integers(24):02}:{random.integers(60):02}",
        "start": str(start),
    }
    if random.random() < 0.15:
        design["walker"] += " star"
    if random.random() < 0.1:
        design["passes"] = str(random.choice(["ascending", "descending"]))
    if random.random() < 0.1 and satellites > 2:
        design["lost"] = int(random.integers(1, 3))
    if random.random() < 0.05:
        design["phase_error"] = float(random.uniform(0, 10))
    return design


def _light(random):
    kind = random.random()
    if kind < 0.7:
        return {"min_sun_elevation": float(random.uniform(-15, 35))}
    if kind < 0.9:
        return {"max_sun_elevation": float(random.uniform(-20, 10))}
    least = float(random.uniform(-20, 30))
    return {"min_sun_elevation": least, "max_sun_elevation": least + random.uniform(5, 40)}


def _ellipse(random):
    eccentricity = _log_uniform(random, 2e-4, 5e-3)
    return {"eccentricity": eccentricity, "argument_of_perigee": float(random.uniform(0, 360))}


def daylight(random):
    return _design(random, _sensor) | _light(random)


def eccentric(random):
    return _design(random, _sensor) | _ellipse(random)


def brief(random):
    return _design(random, _cone) | {"min_duration": _log_uniform(random, 5, 400)}


def together(random):
    """Daylight and an eccentricity, and for some cones a `min_duration` too."""
    if random.random() < 0.3:
        return brief(random) | _light(random) | _ellipse(random)
    return daylight(random) | _ellipse(random)


KINDS = {"daylight": daylight, "eccentric": eccentric, "brief": brief, "together": together}
