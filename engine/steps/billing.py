"""The whole cost of a water design, as a step gives it."""

from ..base.journal import Journal
from ..plan.network import Network
from ..water.design import DesignRules
from ..water.sizing.bill import Bill, bill_of
from ..water.summary.economy import bill_line
from . import interface as io
from .outcome import Outcome
from .reader import Reader


def billed(read: Reader, network: Network, journal: Journal) -> tuple[Bill, Outcome]:
    """Of a judged network."""
    rules = read.settings(DesignRules)
    bill = bill_of(network, rules.money, rules.demand, read.catalogue(), journal)
    bill.report(journal)
    return bill, Outcome(values={io.WHOLE_COST.name: bill.total}, summary=[bill_line(bill)])
