package dense

import (
	"context"
	"sync"

	"github.com/gbflab/gbflab/internal/parallel"
)

// The blocking of Goto and van de Geijn, "Anatomy of High-Performance Matrix
// Multiplication": a packed block of A stays in the level-2 cache, and a packed
// block of B in level 3. Rows and columns are multiples of every tile's.
const (
	blockRows  = 144
	blockDepth = 256
	blockCols  = 2048

	// Up to thinDepth columns of A, packing costs more than it saves.
	thinDepth = 6
	// Below parallelWork multiplications, so does waking another thread.
	parallelWork = 1 << 22
)

// SubMulT sets C −= A·Bᵀ. It fails only if ctx ends.
func SubMulT(ctx context.Context, c, a, b Matrix) error { return subMulT(ctx, c, a, b, false) }

// SubMulTLower is SubMulT on and below the diagonal of C. The entries above it
// are left with arbitrary values.
func SubMulTLower(ctx context.Context, c, a, b Matrix) error { return subMulT(ctx, c, a, b, true) }

func subMulT(ctx context.Context, c, a, b Matrix, lower bool) error {
	if c.Rows == 0 || c.Cols == 0 || a.Cols == 0 {
		return nil
	}
	if a.Cols <= thinDepth {
		for j, top := 0, 0; j < c.Cols; j++ {
			if lower {
				top = min(j, c.Rows)
			}
			SubMulVec(c.Col(j)[top:], a.Block(top, a.Rows, 0, a.Cols), b.Data[j:], b.Stride)
		}
		return nil
	}
	buffer := buffers.Get().(*buffer)
	defer buffers.Put(buffer)
	for j := 0; j < c.Cols; j += blockCols {
		top, right := 0, min(j+blockCols, c.Cols)
		if lower {
			top = min(j, c.Rows)
		}
		for p := 0; p < a.Cols; p += blockDepth {
			deep := min(p+blockDepth, a.Cols)
			pass := pass{
				c:       c.Block(top, c.Rows, j, right),
				a:       a.Block(top, a.Rows, p, deep),
				packedB: buffer.pack(b.Block(j, right, p, deep), active.tileCols),
				lower:   lower,
			}
			if err := pass.run(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

// pass is the product with one packed block of B.
type pass struct {
	c, a    Matrix
	packedB []float64
	lower   bool
}

func (p pass) run(ctx context.Context) error {
	blocks := (p.c.Rows + blockRows - 1) / blockRows
	if p.c.Rows*p.c.Cols*p.a.Cols < parallelWork {
		for block := range blocks {
			p.rowBlock(block)
		}
		return nil
	}
	return p.runParallel(ctx, blocks)
}

// runParallel starts at the bottom, where a triangle's rows are longest.
func (p pass) runParallel(ctx context.Context, blocks int) error {
	return parallel.Each(ctx, blocks, func(task int) error {
		p.rowBlock(blocks - 1 - task)
		return nil
	})
}

func (p *pass) rowBlock(block int) {
	buffer := buffers.Get().(*buffer)
	defer buffers.Put(buffer)
	c, depth, height, width := p.c, p.a.Cols, active.tileRows, active.tileCols
	top := block * blockRows
	bottom := min(top+blockRows, c.Rows)
	packedA := buffer.pack(p.a.Block(top, bottom, 0, depth), height)

	for j := 0; j < c.Cols && (j < bottom || !p.lower); j += width {
		b := p.packedB[j*depth:][:width*depth]
		for i := top; i < bottom; i += height {
			if p.lower && i+height <= j {
				continue
			}
			a := packedA[(i-top)*depth:][:height*depth]
			if i+height <= bottom && j+width <= c.Cols {
				active.tile(depth, a, b, c.Data[i+j*c.Stride:i+height+(j+width-1)*c.Stride], c.Stride)
			} else {
				buffer.edgeTile(depth, a, b, c.Block(i, min(i+height, bottom), j, min(j+width, c.Cols)))
			}
		}
	}
}

type buffer struct {
	packed []float64
	tile   [maxTile]float64
}

var buffers = sync.Pool{New: func() any { return new(buffer) }}

// pack copies m into strips of the given height, each contiguous, and pads the
// last with zeros.
func (buf *buffer) pack(m Matrix, height int) []float64 {
	size := (m.Rows + height - 1) / height * height * m.Cols
	if len(buf.packed) < size {
		buf.packed = make([]float64, size+size/2)
	}
	for j := range m.Cols {
		column := m.Col(j)
		for i := 0; i < m.Rows; i += height {
			to := buf.packed[i*m.Cols+j*height:][:height]
			if n := copy(to, column[i:]); n < height {
				clear(to[n:])
			}
		}
	}
	return buf.packed[:size]
}

// edgeTile serves a block of C that is smaller than a tile.
func (buf *buffer) edgeTile(depth int, a, b []float64, c Matrix) {
	tile := View(active.tileRows, active.tileCols, buf.tile[:])
	for j := range c.Cols {
		copy(tile.Col(j), c.Col(j))
	}
	active.tile(depth, a, b, tile.Data, tile.Stride)
	for j := range c.Cols {
		copy(c.Col(j), tile.Col(j))
	}
}
