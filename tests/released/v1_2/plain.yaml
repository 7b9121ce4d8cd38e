machines: [Cut, Weld]
unit: h
shop: blocking
orders: {name: Job}
