package solver

import (
	"context"
	"errors"
	"math"
	"testing"
)

// triples is a problem with every set of one item from each of three groups of 200: far more than its steps can go through.
// Its Fill finds nothing, and never ends by itself. It counts the sets that are looked at.
func triples(looks *int64) *Problem {
	const group = 200
	return &Problem{
		Items: 3 * group, Shortest: 1, Longest: 3, Ceiling: 3 * group, Steps: 1_000_000,
		Each: func(longest int, visit func([]uint32, int64) bool) error {
			for i := uint32(0); longest == 3 && i < group*group*group; i++ {
				if *looks++; !visit([]uint32{i % group, group + i/group%group, 2*group + i/group/group}, 3) {
					break
				}
			}
			return nil
		},
		Fill: func(sets []Set, looked func(int, bool) bool) ([]Set, error) {
			for looked(3, false) {
				*looks++
			}
			return sets, nil
		},
	}
}

func TestTheEffortBoundsFilling(t *testing.T) {
	var looks int64
	p := triples(&looks)
	if result, err := Solve(t.Context(), p); err != nil || result.Bound != p.Ceiling || 3*looks > 2*p.Steps {
		t.Errorf("%+v, %v after %d sets", result, err, looks)
	}
}

func TestSetsAreSampledWhereNoShorterOnesExist(t *testing.T) {
	var looks int64
	p := triples(&looks)
	p.Fill = func(sets []Set, _ func(int, bool) bool) ([]Set, error) { return sets, nil }
	if result, err := Solve(t.Context(), p); err != nil || result.Value == 0 || result.Bound != p.Ceiling || 3*looks > p.Steps {
		t.Errorf("%+v, %v after %d sets", result, err, looks)
	}
}

func TestFillingCanBeCancelled(t *testing.T) {
	var looks int64
	p := triples(&looks)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	p.Steps, p.Progress = math.MaxInt64, func(float64) { cancel() }
	if _, err := Solve(ctx, p); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestTemperaturesAndPricesAreFinite(t *testing.T) {
	for _, values := range [][]int64{nil, {1}, {1, 1 << 48, 1}} {
		for _, grain := range []int64{0, 1} {
			p := newPool(8)
			for i, value := range values {
				p.add([]uint32{uint32(i), uint32(i + 1)}, value)
			}
			table, e := p.table(make([]float64, 4)), &effort{ctx: t.Context(), total: 1 << 20, left: 1 << 20}
			hottest, coldest := table.hottest(), table.coldest(grain)
			if !(0 < coldest && coldest < hottest && hottest < math.MaxFloat64) {
				t.Fatalf("%v with grain %d: from %v to %v", values, grain, hottest, coldest)
			}
			table.cool(e, hottest, coldest, 8)
			if total := sum(table.shares) + sum(table.feasiblePrices(e)); !(total < math.MaxFloat64) {
				t.Errorf("%v with grain %d: the shares are %v, and the prices %v", values, grain, table.shares, table.prices)
			}
		}
	}
}
