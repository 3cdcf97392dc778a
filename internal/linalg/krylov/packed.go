package krylov

import (
	"context"

	"github.com/gbflab/gbflab/internal/linalg/sparse"
	"github.com/gbflab/gbflab/internal/parallel"
)

// packed is a leading block of a sparse matrix, laid out for many products. Rows of a few
// entries spend their time on mispredicting where they end. So each chunk is sorted by
// length, and rows of one length go four abreast.
type packed []packedChunk

type packedChunk struct {
	diagonal []float64 // as far as the block has one
	// The rest is off the diagonal.
	quads []quad
	cols  [][4]int32
	// vals is nil where all are equal to common, as in the Laplacian of a graph with no weights.
	vals   [][4]float64
	common float64
}

// quad is four rows of one length, counted from the chunk's first. Where there are
// fewer, the last is repeated.
type quad struct {
	rows   [4]uint16
	length int32
}

// pack lays out the leading rows×cols block of m.
func pack(ctx context.Context, m *sparse.Matrix, rows, cols int) (packed, error) {
	p := make(packed, chunks(rows))
	return p, parallel.Run(ctx, len(p), func() func(int) error {
		var rest sparse.Matrix
		return func(k int) error {
			p[k].split(m, k*chunkRows, min((k+1)*chunkRows, rows), cols, &rest)
			p[k].interleave(&rest)
			return nil
		}
	})
}

// split takes the diagonal of the rows from first to end, and leaves their other entries in rest.
func (c *packedChunk) split(m *sparse.Matrix, first, end, cols int, rest *sparse.Matrix) {
	c.diagonal = make([]float64, max(min(end, cols)-first, 0))
	rest.Ptr, rest.Col, rest.Val = append(rest.Ptr[:0], 0), rest.Col[:0], rest.Val[:0]
	for i := first; i < end; i++ {
		columns, vals := m.Row(i)
		for k, j := range columns {
			switch {
			case int(j) >= cols:
			case int(j) == i:
				c.diagonal[i-first] = vals[k]
			default:
				rest.Append(j, vals[k])
			}
		}
		rest.EndRow()
	}
}

func (c *packedChunk) interleave(rest *sparse.Matrix) {
	total := c.group(rest)
	c.cols = make([][4]int32, total)
	for _, v := range rest.Val {
		if c.common = rest.Val[0]; v != c.common {
			c.vals = make([][4]float64, total)
			break
		}
	}
	at := 0
	for _, q := range c.quads {
		for lane, row := range q.rows {
			cols, vals := rest.Row(int(row))
			for k, j := range cols {
				c.cols[at+k][lane] = j
				if c.vals != nil {
					c.vals[at+k][lane] = vals[k]
				}
			}
		}
		at += int(q.length)
	}
}

// group forms the quads by a counting sort, and returns the sum of their lengths.
func (c *packedChunk) group(rest *sparse.Matrix) (total int) {
	var count []int
	for i := range rest.Len() {
		length := len(rest.Columns(i))
		count = append(count, make([]int, max(length+1-len(count), 0))...)
		count[length]++
	}
	next, quads := count, 0 // the next free lane for each length
	for length, rows := range count {
		next[length] = 4 * quads
		quads, total = quads+(rows+3)/4, total+(rows+3)/4*length
	}
	c.quads = make([]quad, quads)
	for i := range rest.Len() {
		length := len(rest.Columns(i))
		q := &c.quads[next[length]/4]
		for lane := next[length] % 4; lane < 4; lane++ {
			q.rows[lane] = uint16(i)
		}
		q.length = int32(length)
		next[length]++
	}
	return total
}

// times sets chunk k of y = M·x.
func (p packed) times(k int, y, x []float64) {
	c := &p[k]
	if y = chunk(y, k); c.vals == nil {
		c.timesCommon(y, x)
	} else {
		c.timesWeighted(y, x)
	}
	if n := len(c.diagonal); n > 0 {
		x, y := x[k*chunkRows:][:n], y[:n]
		for i, d := range c.diagonal {
			y[i] += d * x[i]
		}
	}
}

func (c *packedChunk) timesCommon(y, x []float64) {
	at, v := 0, c.common
	for i := range c.quads {
		q := &c.quads[i]
		s0, s1, s2, s3 := sums(c.cols[at:][:q.length], x)
		y[q.rows[0]], y[q.rows[1]], y[q.rows[2]], y[q.rows[3]] = v*s0, v*s1, v*s2, v*s3
		at += int(q.length)
	}
}

func (c *packedChunk) timesWeighted(y, x []float64) {
	at := 0
	for i := range c.quads {
		q := &c.quads[i]
		y[q.rows[0]], y[q.rows[1]], y[q.rows[2]], y[q.rows[3]] = weightedSums(c.cols[at:][:q.length], c.vals[at:], x)
		at += int(q.length)
	}
}

// sums and weightedSums are kept apart so that their loops have the registers to themselves.
//
//go:noinline
func sums(cols [][4]int32, x []float64) (s0, s1, s2, s3 float64) {
	for k := range cols {
		s0 += x[cols[k][0]]
		s1 += x[cols[k][1]]
		s2 += x[cols[k][2]]
		s3 += x[cols[k][3]]
	}
	return s0, s1, s2, s3
}

//go:noinline
func weightedSums(cols [][4]int32, vals [][4]float64, x []float64) (s0, s1, s2, s3 float64) {
	vals = vals[:len(cols)]
	for k := range cols {
		s0 += vals[k][0] * x[cols[k][0]]
		s1 += vals[k][1] * x[cols[k][1]]
		s2 += vals[k][2] * x[cols[k][2]]
		s3 += vals[k][3] * x[cols[k][3]]
	}
	return s0, s1, s2, s3
}
