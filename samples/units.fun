--- Units multiply and divide, but only equal ones can be added.
let distance = 100 : meter, time = 20 : second
in let speed = distance / time
   in speed * (60 : second) + (1 : kilometer)
