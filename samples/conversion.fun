--- A speed keeps its units, or has them converted; compare --vary units shows both.
(3 : mile) / (2 : minute)
