"""What rheometers call the quantities, and the units that they come in."""

import functools
import math
import re
import unicodedata
from dataclasses import dataclass

Units = dict[str, float]  # The factor to SI, by the unit's name.

PER_SECOND: Units = {"1/s": 1, "s-1": 1, "/s": 1, "1/sec": 1}
RADIANS: Units = {"rad/s": 1, "rad/sec": 1, "rad s-1": 1}
FREQUENCIES: Units = {"Hz": 2 * math.pi, "mHz": 2e-3 * math.pi,
                      "kHz": 2e3 * math.pi} | RADIANS
RATES: Units = PER_SECOND | {"1/min": 1 / 60}
STRESSES: Units = {"Pa": 1, "mPa": 1e-3, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9,
                   "dyn/cm2": 0.1, "dyne/cm2": 0.1, "dynes/cm2": 0.1, "N/m2": 1}
VISCOSITIES: Units = {"Pa.s": 1, "mPa.s": 1e-3, "kPa.s": 1e3, "MPa.s": 1e6,
                      "cP": 1e-3, "cps": 1e-3, "P": 0.1, "poise": 0.1}

# The units that each option --NAME-unit takes.
OPTIONS = {"frequency": FREQUENCIES, "modulus": STRESSES, "rate": RATES,
           "stress": STRESSES, "viscosity": VISCOSITIES}

_LOOKALIKES = str.maketrans({
    **dict.fromkeys("′’‘´`ʹ", "'"), **dict.fromkeys('″”“ʺ"', "''"),
    **dict.fromkeys("−⁻–", "-")})


@functools.lru_cache(maxsize=1024)
def plain(text: str) -> str:
    """`text` with one spelling for primes, powers, minus signs and spaces."""
    text = unicodedata.normalize("NFKC", text.translate(_LOOKALIKES))
    return " ".join(text.split())


@functools.lru_cache(maxsize=1024)
def _bare(unit: str) -> str:
    return re.sub(r"[-\s.·⋅∙*^()\[\]]", "", plain(unit))


def factor(unit: str, units: Units) -> float | None:
    """None if the unit is unknown, or could be either of two, as `mpa`."""
    exact = [units[name] for name in units if _bare(name) == _bare(unit)]
    alike = [units[name] for name in units
             if _bare(name).lower() == _bare(unit).lower()]
    # Megahertz is not listed, and must not pass for millihertz.
    if len(alike) == 1 and not unit.startswith("M"):
        return alike[0]
    return exact[0] if exact else None


def is_unit(text: str) -> bool:
    return any(factor(text, units) for units in OPTIONS.values())


@dataclass(frozen=True)
class Quantity:
    name: str
    option: str  # A key of OPTIONS.
    words: str  # These two are regular expressions.
    symbols: str
    units: Units

    def unit_in(self, heading: str) -> str | None:
        """The heading's unit or "", or None if it is of another quantity."""
        name = (rf"(?:{self.words})(?:,? \(?(?:{self.symbols})\)?)?"
                rf"|{self.symbols}")
        match = re.fullmatch(
            rf"(?:{name})(?: ?[\[(](?P<marked>.*)[\])]| in (?P<named>.+)"
            r"|(?: ?[/,_] ?| )(?P<loose>.+))?", plain(heading), re.IGNORECASE)
        if not match:
            return None
        # Any other tail makes another quantity, such as `Stress amplitude`.
        if match["loose"] and not is_unit(match["loose"]):
            return None
        return match["marked"] or match["named"] or match["loose"] or ""


# A frequency in 1/s may count cycles or radians, and an angular one in Hz
# contradicts itself. So neither is among the units.
FREQUENCY = Quantity(
    "frequency", "frequency",
    r"(?:oscillation )?frequency|frequenz|fréquence|freq\.?",
    "f", FREQUENCIES)
ANGULAR_FREQUENCY = Quantity(
    "frequency", "frequency",
    r"ang(?:ular|\.)[ _]?freq(?:uency|\.)?|(?:kreis|winkel)frequenz"
    "|frequency,? (?:ω|omega)|fréquence angulaire|pulsation",
    "ω|omega|w", RADIANS | PER_SECOND)
STORAGE = Quantity(
    "G'", "modulus",
    r"(?:shear )?(?:storage|elastic)[ _]?modulus|speichermodul|storage"
    "|module (?:de stockage|de conservation|élastique)"
    r"|shear modulus ?\(elastic component\)",
    "G ?'|G_?p(?:rime)?(?! in 1/s)", STRESSES)
LOSS = Quantity(
    "G''", "modulus",
    r"(?:shear )?(?:loss|viscous)[ _]?modulus|verlustmodul|loss"
    "|module (?:de perte|visqueux)"
    r"|shear modulus ?\(viscous component\)",
    "G ?' ?'|G_?pp|G_?double_?prime", STRESSES)
RATE = Quantity(
    "shear rate", "rate",
    "(?:shear[-_ ]?)?rate|scher(?:rate|geschwindigkeit)|schergefälle"
    "|(?:gradient|taux|vitesse) de cisaillement",
    "γ\u0307|ɣ\u0307|gamma[ _]?dot|GP", RATES)
STRESS = Quantity(
    "shear stress", "stress",
    "(?:shear[-_ ]?)?stress|s(?:chub|cher)spannung"
    "|contrainte(?: de cisaillement)?",
    "τ|σ|tau|sigma", STRESSES)
VISCOSITY = Quantity(
    "viscosity", "viscosity",
    r"(?:shear[-_ ]?|apparent )?visc(?:osity|osité|\.)?"
    "|(?:scher)?viskosit(?:ä|ae)t",
    "η|eta", VISCOSITIES)
N1 = Quantity(
    "N1", "stress",
    r"(?:first|1st) norm(?:al|\.) stress diff(?:erence|\.)?"
    r"|(?:erste|1\.) normalspannungsdifferenz", "N_?1", STRESSES)

QUANTITIES = (FREQUENCY, ANGULAR_FREQUENCY, STORAGE, LOSS, RATE, STRESS,
              VISCOSITY, N1)
