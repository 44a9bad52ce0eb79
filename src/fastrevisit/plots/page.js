// Shows the slice that a page's controls pick. Bokeh calls this with the arguments that page.py gives it.

function outlineOf(inside, x, y) {
  const columns = x.length - 1, rows = y.length - 1
  const edges = { x0: [], y0: [], x1: [], y1: [] }
  const at = (row, column) => row >= 0 && row < rows && column >= 0 && column < columns && inside[row * columns + column] > 0
  const add = (x0, y0, x1, y1) => {
    edges.x0.push(x0)
    edges.y0.push(y0)
    edges.x1.push(x1)
    edges.y1.push(y1)
  }
  for (let row = 0; row <= rows; row++) {
    for (let column = 0; column <= columns; column++) {
      if (at(row, column) !== at(row, column - 1)) add(x[column], y[row], x[column], y[row + 1])
      if (at(row, column) !== at(row - 1, column)) add(x[column], y[row], x[column + 1], y[row])
    }
  }
  return edges
}

function showMap({ cells, outline, x, y, veil }, { values, marks, meets }) {
  const image = (array) => [Bokeh.require("core/util/ndarray").ndarray(array, { dtype: "float32", shape: [y.length - 1, x.length - 1] })]
  cells.data = {
    value: image(values.map((value, cell) => (marks[cell] ? NaN : value))),
    cover: image(marks.map((mark, cell) => mark || (meets && !meets[cell] ? veil : 0))),
  }
  if (meets) outline.data = outlineOf(meets, x, y)
}

function showCurves({ lines, x, lanes, shapes }, { values, marks }) {
  lines.forEach((line, row) => {
    const cells = x.map((_, column) => row * x.length + column)
    line.data = {
      x,
      cell: cells,
      value: cells.map((cell) => (marks[cell] ? NaN : values[cell])),
      height: cells.map((cell) => (marks[cell] ? lanes[row][marks[cell] > 1 ? 1 : 0] : values[cell])),
      shape: cells.map((cell) => shapes[marks[cell]]),
      size: cells.map((cell) => (marks[cell] || x.length <= 40 ? 7 : 3)),
    }
  })
}

export default function (page) {
  const { controls, lengths, size, store, shown } = page
  const first = size * controls.reduce((slice, control, index) => slice * lengths[index] + Number(control.value), 0)
  // Copied one by one, as Bokeh's arrays do not slice like plain typed ones.
  const part = (name) => Float32Array.from({ length: size }, (_, cell) => store.data[name][first + cell])
  const slice = { values: part("values"), marks: part("marks"), meets: "meets" in store.data ? part("meets") : null }
  const show = page.cells ? showMap : showCurves
  show(page, slice)
  shown.data = { first: [first] }
}
