--- letrec reserves its cells first, so the two procedures can see each other.
letrec up = proc(n) if zero?(n) then 0 else n + down(n - 1),
       down = proc(n) if zero?(n) then 0 else up(n - 1) - n
in up(3)
