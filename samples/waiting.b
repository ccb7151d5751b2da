(* A bug to find: when 30 leaves, so does 40. *)
let first := unit in
let proc ticket(number, rest) =
  {number := number, next := rest}
in
let proc insert(list, number) =
  if list = unit then ticket(number, unit)
  else if number < list.number then ticket(number, list)
  else
    (list.next := insert(list.next, number);
     list)
in
let proc join(number) =
  first := insert(first, number)
in
let proc leave(number) =
  let before := first in
  (while not (before.next.number = number) do
     before := before.next;
   let gone := before.next in
   before.next := gone.next.next)
in
let proc length(list) =
  if list = unit then 0
  else 1 + length(list.next)
in
let proc show(list) =
  if list = unit then unit
  else
    (write list.number;
     show(list.next))
in
join(40);
join(10);
join(50);
join(30);
join(20);
leave(30);
show(first);
length(first)
