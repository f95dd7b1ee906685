liberty: cells.lib.gz
lef: cells.lef.gz
def: top.def
sdc: top.sdc
