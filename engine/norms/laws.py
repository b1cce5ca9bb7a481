"""The friction laws that a water pipe may follow."""

from ..base.settings import Choice


class Law(Choice):
    NORM = "Norm formula (Shevelev)"
    TABLE = "Specific resistance table"
    HW = "Hazen-Williams"
    DW = "Darcy-Weisbach"
    CM = "Chezy-Manning"
    TABLE_NO_K = "Specific resistance table, without the velocity correction"


TABLE_LAWS = (Law.TABLE.key, Law.TABLE_NO_K.key)
