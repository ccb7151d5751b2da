--- Many list cells and calls of several arguments: sorts 40,000 numbers by merging, and weighs each by its place.
letrec randoms = proc(left, random, made)
         if zero?(left) then made
         else let wide = random * 75 + 74
              in randoms(left - 1, wide - wide / 65537 * 65537, cons(random, made)),
       pour = proc(source, target) if null?(source) then target else pour(cdr(source), cons(car(source), target)),
       merge = proc(one, other, merged)
         if null?(one) then pour(merged, other)
         else if null?(other) then pour(merged, one)
         else if car(one) <= car(other) then merge(cdr(one), other, cons(car(one), merged))
         else merge(one, cdr(other), cons(car(other), merged)),
       deal = proc(deck, next, later)
         if null?(deck) then merge(ordered(next), ordered(later), emptyList)
         else deal(cdr(deck), later, cons(car(deck), next)),
       ordered = proc(deck)
         if null?(deck) then deck else if null?(cdr(deck)) then deck else deal(deck, emptyList, emptyList),
       weight = proc(deck, place, sum)
         if null?(deck) then sum else weight(cdr(deck), place + 1, sum + place * car(deck))
in weight(ordered(randoms(40000, 1, emptyList)), 1, 0)
