--- Two locks, taken in opposite orders.
let fork = lock(1), knife = lock(2)
in { spawn { acquire fork ; acquire knife ; release knife ; release fork } ;
     acquire knife ; acquire fork ; 7 }
