--- send self starts at the object's class. Compare with --vary dispatch.
class animal extends object
  field legs
  method initialize(n) set legs = n
  method steps() legs
  method walk(times) times * send self steps()
class snake extends animal
  field coils
  method initialize() { super initialize(0) ; set coils = 3 }
  method steps() coils
main
  send new snake() walk(10)
