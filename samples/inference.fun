--- Types are inferred by collecting equations and solving them. Press T.
proc(f, x) if zero?(x) then f(x) else true
