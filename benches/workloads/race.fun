--- Unguarded doubling in two threads: the right interleaving lets the main thread see any positive number.
letrec pot = 1,
       raise = proc() { set pot = pot + pot ; raise() }
in { spawn raise() ;
     spawn raise() ;
     pot }
