--- In continuation-passing style nothing waits. Try compare --cps.
letrec triangle = proc(n) if zero?(n) then 0 else n + triangle(n - 1)
in triangle(4)
