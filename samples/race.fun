--- Two threads can lose an update. `stepscope explore` finds every outcome.
let seats = 10, left = 0, right = 0
in { spawn { set seats = seats - 1 ; set left = 1 } ;
     spawn { set seats = seats - 2 ; set right = 1 } ;
     while left + right < 2 0 ;
     seats }
