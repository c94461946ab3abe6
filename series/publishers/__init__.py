"""One small client for each publisher. None of them touches the database."""

from series.publishers.bundesbank import Bundesbank
from series.publishers.client import Client, Dataset, Member, Page, Query
from series.publishers.ecb import Ecb
from series.publishers.eurostat import Eurostat
from series.publishers.faults import Ambiguous, Fault, Offline, PassingFault, Postponed
from series.publishers.gus import Gus
from series.publishers.nbp import Nbp
from series.publishers.portal import Portal

CLIENTS: dict[str, Client] = {
    "osp": Portal(),
    "eurostat": Eurostat(),
    "nbp": Nbp(),
    "ecb": Ecb(),
    "bundesbank": Bundesbank(),
    "gus": Gus(),
}

__all__ = [
    "CLIENTS",
    "Ambiguous",
    "Client",
    "Dataset",
    "Fault",
    "Member",
    "Offline",
    "Page",
    "PassingFault",
    "Postponed",
    "Query",
]
