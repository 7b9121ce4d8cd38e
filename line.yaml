
machines: [Cook, Fill]
unit: min
orders: {name: Order, product: Item, due: Due, due_time: 15:00}
changeovers:
  Cook: {file: wash.csv, by: {file: items.csv, name: Item, group: Allergen}}
  Fill: {file: size.csv, from: From, to: To, time: Min, by: {file: items.csv, name: Item, group: Jar}}
