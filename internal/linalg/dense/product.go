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

	// Up to smallFactor entries of A, packing costs more than it saves.
	smallFactor = 1 << 14
	// Below parallelWork multiplications, so does waking another thread.
	parallelWork = 1 << 22
)

// SubMulT sets C −= A·Bᵀ. It fails only if ctx ends.
func SubMulT(ctx context.Context, c, a, b Matrix) error { return subMulT(ctx, &c, &a, &b, false) }

// SubMulTLower is SubMulT on and below the diagonal of C. The entries above it
// are left with arbitrary values.
func SubMulTLower(ctx context.Context, c, a, b Matrix) error { return subMulT(ctx, &c, &a, &b, true) }

func subMulT(ctx context.Context, c, a, b *Matrix, lower bool) error {
	if c.Rows == 0 || c.Cols == 0 || a.Cols == 0 {
		return nil
	}
	c.mustHold(c.Rows, c.Cols)
	a.mustHold(c.Rows, a.Cols)
	b.mustHold(c.Cols, a.Cols)
	if size := c.Rows * a.Cols; size > smallFactor || size*c.Cols >= parallelWork {
		return subMulPacked(ctx, c, a, b, lower)
	}
	for j, top := 0, 0; j < c.Cols; j += active.stripCols {
		if lower {
			if top = j; top >= c.Rows {
				break
			}
		}
		active.subMulStrip(c.Data[top+j*c.Stride:], c.Stride, c.Rows-top, min(active.stripCols, c.Cols-j),
			a.Data[top:], a.Stride, active.tileRows, b.Data[j:], b.Stride, a.Cols)
	}
	return nil
}

func subMulPacked(ctx context.Context, c, a, b *Matrix, lower bool) error {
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
				packedB: buffer.pack(active.packB, b.Block(j, right, p, deep), active.stripCols),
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
	c, depth, height, width := &p.c, p.a.Cols, active.tileRows, active.stripCols
	top := block * blockRows
	bottom := min(top+blockRows, c.Rows)
	packedA := buffer.pack(active.packA, p.a.Block(top, bottom, 0, depth), height)

	for i, j := top, 0; j < c.Cols && (j < bottom || !p.lower); j += width {
		if p.lower && i+height <= j {
			i += height
		}
		active.subMulStrip(c.Data[i+j*c.Stride:], c.Stride, bottom-i, min(width, c.Cols-j),
			packedA[(i-top)*depth:], height, height*depth, p.packedB[j*depth:], width, depth)
	}
}

type buffer struct{ packed []float64 }

var buffers = sync.Pool{New: func() any { return new(buffer) }}

// pack copies m with a kernel that makes bands of the given height.
func (buf *buffer) pack(kernel func(to, a []float64, lda, rows, depth int), m Matrix, height int) []float64 {
	size := roundUp(m.Rows, height) * m.Cols
	if len(buf.packed) < size {
		buf.packed = make([]float64, size+size/2)
	}
	kernel(buf.packed, m.Data, m.Stride, m.Rows, m.Cols)
	return buf.packed[:size]
}

func roundUp(n, step int) int { return (n + step - 1) / step * step }
