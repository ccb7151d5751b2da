--- An interface is a type for classes that share no parent. T shows the typing.
interface weighed
  abstract method int grams()
class letter extends object implements weighed
  method int grams() 20
class parcel extends object implements weighed
  method int grams() 900
main let postage = proc(weighed item) 1 + send item grams() / 100
  in postage(new letter()) + postage(new parcel())
