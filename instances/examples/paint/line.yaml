# A paint line that works one shift, and a short one on Fridays.
machines: [Mix, Mill, Tint, Fill, Pack]
unit: min
orders:
  name: Order
  product: Product
  quantity: Cans
  release: Material ready
  due: Due
  family: Colour
  weight: {column: Priority, values: {rush: 4, normal: 1}}
  skip: {Status: [done, cancelled]}
times: {file: routing.csv, product: Product}
changeovers:
  Mix: {file: washing.csv}
  Fill: {file: washing.csv}
hours:
  Mon-Thu: [07:00-12:00, 12:30-16:00]
  Fri: [07:00-13:00]
closed: [2027-03-26, 2027-03-29]
