--- let* and for are sugar; the derivation shows what they stand for.
let* top = 3, total = top - top in {
  for k := 1 to top do set total = total + k * k ;
  total
}
