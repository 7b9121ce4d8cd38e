# A sauce kitchen with several machines at each step. Packing works longer hours than the rest.
machines:
  - Cook: [Kettle 1, Kettle 2, Small kettle]
  - Fill: [Jars 1, Jars 2, Pouches]
  - Pasteurise
  - Pack: 2
unit: min
orders:
  name: Order
  product: Product
  quantity: Cases
  release: Labels arrive
  due: Due
  family: Allergen
  weight: {column: Priority, values: {rush: 4, normal: 1}}
  show: [Customer]
times:
  file: routing.csv
  product: Product
  machine: Station
  time: Minutes
  setup: Fixed
  batch: Batch size
lot: 240
unbroken: [Cook, Pasteurise]
changeovers:
  Cook: {file: cleaning.csv, machine: Station, from: From, to: To, time: Minutes}
  Fill: {file: cleaning.csv, machine: Station, from: From, to: To, time: Minutes}
hours:
  Mon-Fri: [06:00-14:00]
  Pasteurise: {Mon-Fri: [07:00-17:00]}
  Pack: {Mon-Fri: [08:00-12:00, 12:30-18:00]}
down: {file: maintenance.csv, machine: Machine, from: From, to: To}
