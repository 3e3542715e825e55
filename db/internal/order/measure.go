package order

import (
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/rings"
)

// measure turns what a query orders its cycles by into numbers that are less for the better.
type measure struct {
	of        kernel.Measure // zero for the length
	isHighest bool
}

// measureSize is the bytes of a record that hold the measure.
const measureSize = 8

func measureOf(p *plan.Plan) measure { return measure{p.Measure, p.Query.Highest != ""} }

// newGoal returns one without a bar.
func (m measure) newGoal() *kernel.Goal { return &kernel.Goal{Measure: m.of, Lowest: !m.isHighest} }

// keyOf returns the number of a choice.
func (m measure) keyOf(length int, choice []cycles.Link) (key uint64) {
	switch m.of {
	case 0:
		key = uint64(length)
	case kernel.Span: // a float64 would lose nanoseconds
		key = uint64(slices.MaxFunc(choice, graphs.ByTime).Time - slices.MinFunc(choice, graphs.ByTime).Time)
	default:
		key = math.Float64bits(m.of.Of(choice))
		key ^= uint64(int64(key)>>63) | 1<<63
	}
	if m.isHighest {
		return ^key
	}
	return key
}

// valueOf undoes keyOf.
func (m measure) valueOf(key uint64) float64 {
	if m.isHighest {
		key = ^key
	}
	if m.of == kernel.Span {
		return float64(key)
	}
	return math.Float64frombits(key ^ (uint64(int64(^key)>>63) | 1<<63))
}

// toBeat returns the value that a choice must do better than, to come before one with a key. It is NaN
// where a float64 cannot tell.
func (m measure) toBeat(key uint64) float64 {
	if value := m.valueOf(key); m.of != kernel.Span || value < 1<<53 {
		return value
	}
	return math.NaN()
}

// bestChoice appends the first of a ring's best choices, unless none can reach a goal's bar and beat a value.
func (m measure) bestChoice(dst []cycles.Link, ring *kernel.Ring, goal *kernel.Goal, beat float64) (best []cycles.Link, bestKey uint64) {
	best = dst
	ring.Contenders(goal, &beat, func(choice []cycles.Link) bool {
		if key := m.keyOf(len(choice), choice); len(best) == len(dst) || key < bestKey {
			best, bestKey, beat = append(best[:len(dst)], choice...), key, m.toBeat(key)
		}
		return true
	})
	return best, bestKey
}

// AppendExample appends the choice by which a ring takes its place in a plan's order: the first of its best, or else its first.
func AppendExample(dst []cycles.Link, p *plan.Plan, ring *kernel.Ring) []cycles.Link {
	m := measureOf(p)
	if m.of == 0 {
		return rings.FirstChoice(dst, ring)
	}
	dst, _ = m.bestChoice(dst, ring, m.newGoal(), math.NaN())
	return dst
}
