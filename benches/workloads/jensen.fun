--- An argument by name that is evaluated a million times: the squares below a million add up to 333332833333500000.
let x = 0,
    series = proc(reference index, value bound, name term)
      let sum = 0
      in { while index < bound { set sum = sum + term ; set index = index + 1 } ;
           sum }
in series(x, 1000000, x * x)
