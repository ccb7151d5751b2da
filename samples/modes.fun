--- By need a thunk is forced once and replaced; by name it is forced each time.
let calls = 0
in let next = proc() { set calls = calls + 1 ; calls },
       both = proc(need once, name each) list(once, once, each, each)
   in both(next(), next())
