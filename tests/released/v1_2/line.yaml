# Every key that a line file of 1.2 can have.
machines: [Mix, Fill, Pack]
unit: min
shop: buffered
objective: weighted-tardiness
dates: day-first
decimal: comma
orders:
  name: Order
  product: Product
  quantity: Qty
  due: Due
  release: From
  family: Colour
  weight: {column: Priority, values: {rush: 4, "": 1}}
  next: At
  skip: {Status: [done]}
times: {file: routing.csv, product: Product, machine: Station, time: Speed, setup: Once, rate: true, unit: h}
changeovers:
  Mix: {file: washing.csv}
  Fill: {file: changes.csv, from: Old, to: New, time: Time, machine: Where, unit: s}
hours:
  Mon-Thu: [08:00-12:00, 12:30-16:30]
  Fri: [08:00-12:00, 22:00-02:00]
closed: [08/03/2027, 2027-03-10..2027-03-11]
