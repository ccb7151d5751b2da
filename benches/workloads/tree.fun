--- Many messages and writes to old fields: a search tree takes 40,000 keys, and adds them up.
class empty extends object
  method initialize() 0
  method total() 0
  method add(new_key) new fork(new_key)
class fork extends empty
  field key
  field smaller
  field larger
  method initialize(first) { set key = first ; set smaller = new empty() ; set larger = new empty() }
  method total() key + (send smaller total()) + (send larger total())
  method add(new_key) {
    if new_key < key then set smaller = send smaller add(new_key) else set larger = send larger add(new_key) ;
    self }
main
  let keys = new empty(), random = 1, count = 0
  in { while count < 40000 {
         set keys = send keys add(random) ;
         set random = random * 75 + 74 ;
         set random = random - random / 65537 * 65537 ;
         set count = count + 1 } ;
       send keys total() }
