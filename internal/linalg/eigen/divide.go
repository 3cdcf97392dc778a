package eigen

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gbflab/gbflab/internal/linalg/dense"
)

// rootsPerPanel is the number of eigenvectors that a merge forms at a time.
const rootsPerPanel = 512

// eigenpairs are eigenvalues in any order, each with its column of vectors.
type eigenpairs struct {
	values  []float64
	vectors dense.Matrix
}

// block returns the diagonal block [first, end).
func (e eigenpairs) block(first, end int) eigenpairs {
	return eigenpairs{e.values[first:end], e.vectors.Block(first, end, first, end)}
}

// ascending lists the indices by eigenvalue.
func (e eigenpairs) ascending() []int {
	order := make([]int, len(e.values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(e.values[i], e.values[j]), i-j) })
	return order
}

// sortedInto returns the values in ascending order, and copies their vectors to dst.
func (e eigenpairs) sortedInto(ctx context.Context, dst dense.Matrix) ([]float64, error) {
	order, values := e.ascending(), make([]float64, len(e.values))
	return values, inChunks(ctx, len(order), func(first, end int) {
		for k := first; k < end; k++ {
			values[k] = e.values[order[k]]
			copy(dst.Col(k), e.vectors.Col(order[k]))
		}
	})
}

// divider holds the scratch memory for the method of Cuppen, "A Divide and
// Conquer Method for the Symmetric Tridiagonal Eigenproblem".
type divider struct {
	square, panel []float64
}

func newDivider(spare dense.Matrix) divider {
	return divider{spare.Data, make([]float64, spare.Rows*min(spare.Rows, rootsPerPanel))}
}

// solve replaces e with the eigenpairs of a tridiagonal matrix. On entry the
// values are its diagonal, and the vectors are zero.
//
// With β the off-diagonal entry in the middle, the matrix is two tridiagonal
// blocks plus u·uᵀ, where u = √|β|·(…, 0, 1, sign β, 0, …). In the eigenvectors Q
// of the blocks that is a diagonal matrix plus z·zᵀ, with z = Qᵀu.
func (d divider) solve(ctx context.Context, e eigenpairs, offDiagonal []float64) error {
	n := len(e.values)
	if n == 1 {
		e.vectors.Data[0] = 1
		return nil
	}
	middle := n / 2
	beta := offDiagonal[middle-1]
	e.values[middle-1] -= math.Abs(beta)
	e.values[middle] -= math.Abs(beta)
	if err := d.solve(ctx, e.block(0, middle), offDiagonal[:middle-1]); err != nil {
		return err
	}
	if err := d.solve(ctx, e.block(middle, n), offDiagonal[middle:]); err != nil {
		return err
	}
	root, poles := math.Sqrt(math.Abs(beta)), make([]pole, n)
	for k, j := range e.ascending() {
		if j < middle {
			poles[k] = pole{j, root * e.vectors.Col(j)[middle-1], upperHalf}
		} else {
			poles[k] = pole{j, math.Copysign(root, beta) * e.vectors.Col(j)[middle], lowerHalf}
		}
	}
	poles, err := deflate(ctx, e, poles)
	if err != nil || len(poles) == 0 {
		return err
	}
	return d.merge(ctx, e, middle, poles)
}

// merge replaces the eigenpairs at the poles, which ascend, with those of the
// whole matrix.
func (d divider) merge(ctx context.Context, e eigenpairs, middle int, poles []pole) error {
	n, k := len(e.values), len(poles)
	update, err := solveRankOne(ctx, e.values, poles)
	if err != nil {
		return err
	}
	// Grouped by support, the old vectors have two blocks of zeros, which the
	// products skip. That saves up to half of the work.
	order, upperEnd, lowerStart := groupBySupport(poles)
	old := dense.View(n, k, d.square)
	err = inChunks(ctx, k, func(first, end int) {
		for i := first; i < end; i++ {
			copy(old.Col(i), e.vectors.Col(poles[order[i]].column))
		}
	})
	if err != nil {
		return err
	}
	if err := e.vacateFront(ctx, poles); err != nil {
		return err
	}
	for first := 0; first < k; first += rootsPerPanel {
		end := min(first+rootsPerPanel, k)
		mix := dense.View(end-first, k, d.panel)
		if err := update.vectorsAsRows(ctx, mix, first, order); err != nil {
			return err
		}
		for j := first; j < end; j++ {
			e.values[j] = update.roots[j].value()
			clear(e.vectors.Col(j))
		}
		// Subtracting from zero flips each vector's sign, which is arbitrary.
		upper, lower := e.vectors.Block(0, middle, first, end), e.vectors.Block(middle, n, first, end)
		if err := dense.SubMulT(ctx, upper, old.Block(0, middle, 0, upperEnd), mix.Block(0, mix.Rows, 0, upperEnd)); err != nil {
			return err
		}
		if err := dense.SubMulT(ctx, lower, old.Block(middle, n, lowerStart, k), mix.Block(0, mix.Rows, lowerStart, k)); err != nil {
			return err
		}
	}
	return nil
}

// groupBySupport lists the indices of the poles so that those before upperEnd
// reach into the upper half, and those from lowerStart on into the lower half.
func groupBySupport(poles []pole) (order []int, upperEnd, lowerStart int) {
	order = make([]int, 0, len(poles))
	appendAll := func(wanted support) int {
		for i, p := range poles {
			if p.support == wanted {
				order = append(order, i)
			}
		}
		return len(order)
	}
	lowerStart = appendAll(upperHalf)
	upperEnd = appendAll(upperHalf | lowerHalf)
	appendAll(lowerHalf)
	return order, upperEnd, lowerStart
}

// vacateFront frees the first len(poles) columns, by moving the deflated pairs
// among them over the poles that lie further back.
func (e eigenpairs) vacateFront(ctx context.Context, poles []pole) error {
	isPole := make([]bool, len(e.values))
	for _, p := range poles {
		isPole[p.column] = true
	}
	to := len(poles)
	for from := 0; from < len(poles) && ctx.Err() == nil; from++ {
		if !isPole[from] {
			to += slices.Index(isPole[to:], true)
			e.values[to], isPole[to] = e.values[from], false
			copy(e.vectors.Col(to), e.vectors.Col(from))
		}
	}
	return ctx.Err()
}
