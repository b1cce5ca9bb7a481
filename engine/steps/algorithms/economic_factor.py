from ...base.journal import Journal
from ...base.language import tr
from ...norms.in_force import norm
from ...water.sizing.prices import PaybackSettings, PriceSettings, economic_factor
from .. import interface as io
from ..outcome import (
    Outcome,
)
from ..reader import Reader
from ..step import Step

FACTOR = io.Value("FACTOR", "Economic factor")


class FindEconomicFactor(Step):
    """Finds the economic factor from the prices of energy and of pipes. Give it to Size pipes as
    ECONOMIC_FACTOR; or choose sizing with the factor from prices there, which does the same.

    A higher factor gives larger pipes. The hourly factor is 1.5 unless you state it.
    """

    key, title, group_key = "economicfactor", "Economic factor", "economy"
    inputs = ()
    settings = (PriceSettings, PaybackSettings)
    sinks = ()
    values = (FACTOR,)
    is_priced = True

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        payback = read.settings(PaybackSettings)
        factor = economic_factor(
            read.settings(PriceSettings), payback, payback.k_hour or norm().usual_k_hour
        )
        line = tr("Economic factor: {factor:.3f}", factor=factor)
        return Outcome(values={FACTOR.name: factor}, summary=[line])
