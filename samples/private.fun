--- A private method is its class's own, so a subclass cannot override it.
class till extends object
  private method int fee() 2
  method int charge(int price) price + send self fee()
class discounter extends till
  method int fee() 0
main let t = new discounter() in list(send t charge(10), send t fee())
