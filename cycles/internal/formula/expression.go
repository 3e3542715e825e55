package formula

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// expression is a sparse matrix, a vector over the vertices, or a number.
type expression struct {
	op   operation
	args []*expression // a nil vector is all ones
	n    int
	key  string // equal for equal expressions
	// symmetric marks a matrix that is known to be its own transpose.
	symmetric bool
}

type operation string

const (
	opEdges         operation = "A"         // matrix: 1 for each edge, or its weight if n is 1
	opReversed      operation = "Aᵀ"        // its transpose
	opEdgeWalks     operation = "closing"   // matrix: for each edge, the ways to go on to a closed walk of n steps
	opVertexWalks   operation = "loops"     // vector: the closed walks of n steps that start at each vertex
	opTranspose     operation = "transpose" // of a matrix
	opHadamard      operation = "both"      // product of two matrices, entry by entry
	opMaskedProduct operation = "corner"    // the first matrix, entry by entry times the matrix product of the others
	opMaskedPath    operation = "chain"     // the same, with three or more others
	opScale         operation = "scale"     // matrix with its rows and columns scaled by two vectors
	opApply         operation = "apply"     // vector: a matrix times a vector
	opTimes         operation = "times"     // product of two vectors, entry by entry
	opSum           operation = "sum"       // number: of a vector
	opFan           operation = "fan"       // number: of the ways to join two vertices by paths, each given by two matrices
	opClique        operation = "clique"    // number: of the ways to join four vertices by six matrices
	opTrace         operation = "trace"     // number: the closed walks of n steps
)

func newExpression(op operation, n int, args ...*expression) *expression {
	keys := make([]string, len(args))
	for i, arg := range args {
		if arg != nil {
			keys[i] = arg.key
		}
	}
	return &expression{op: op, args: args, n: n, key: fmt.Sprintf("%s%d(%s)", op, n, strings.Join(keys, ","))}
}

func edgesOf(weighted bool) *expression { return newExpression(opEdges, flat.Bit(weighted)) }

// product multiplies entry by entry. It puts the factors in order, so that equal products get equal
// keys and share their partial results, and it drops repeats of those that are 0 or 1.
func product(op operation, a, b *expression) (result *expression) {
	factors := append(a.factors(op), b.factors(op)...)
	slices.SortFunc(factors, func(x, y *expression) int { return strings.Compare(x.key, y.key) })
	factors = slices.CompactFunc(factors, func(x, y *expression) bool {
		return x.op == y.op && x.n == 0 && (x.op == opEdges || x.op == opReversed)
	})
	for _, f := range factors {
		if result == nil {
			result = f
		} else {
			result = newExpression(op, 0, result, f)
		}
	}
	return result
}

func (e *expression) factors(op operation) []*expression {
	switch {
	case e == nil:
		return nil
	case e.op == op:
		return append(e.args[0].factors(op), e.args[1])
	}
	return []*expression{e}
}

func (e *expression) hasFactor(op operation) bool {
	return slices.ContainsFunc(e.factors(opHadamard), func(f *expression) bool { return f.op == op })
}

func (e *expression) transposed() *expression {
	if e.symmetric {
		return e
	}
	switch e.op {
	case opEdges:
		return newExpression(opReversed, e.n)
	case opReversed:
		return newExpression(opEdges, e.n)
	case opTranspose:
		return e.args[0]
	case opHadamard:
		return product(opHadamard, e.args[0].transposed(), e.args[1].transposed())
	}
	return newExpression(opTranspose, 0, e)
}

func scaled(m, rows, columns *expression) *expression {
	if rows == nil && columns == nil {
		return m
	}
	return newExpression(opScale, 0, m, rows, columns)
}

// total adds up a vector. The sum of a whole matrix is taken from the side that needs fewer transposes.
func total(vector *expression) *expression {
	if vector.op == opApply && vector.args[1] == nil {
		transposes := func(m *expression) int { return strings.Count(m.key, string(opTranspose)) }
		if m := vector.args[0]; transposes(m.transposed()) < transposes(m) {
			vector = newExpression(opApply, 0, m.transposed(), nil)
		}
	}
	return newExpression(opSum, 0, vector)
}
