--- A throw abandons frames one at a time until it meets a handler.
letrec product = proc(items)
         if null?(items) then 1
         else if zero?(car(items)) then throw 0
         else car(items) * product(cdr(items))
in try product(list(4, 5, 0, 6)) catch proc(early) early
