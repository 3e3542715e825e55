package multi

import (
	"math/bits"
	"reflect"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

// fill gives a value, or each of its fields, something other than zero.
func fill(v reflect.Value) {
	switch v.Kind() {
	case reflect.Bool:
		v.SetBool(true)
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
	case reflect.Func:
		v.Set(reflect.MakeFunc(v.Type(), nil))
	case reflect.Struct:
		for i := range v.NumField() {
			fill(v.Field(i))
		}
	default:
		v.Set(reflect.ValueOf(2).Convert(v.Type()))
	}
}

func TestEveryFieldOfASearchIsARuleOrIsKnownToBeNone(t *testing.T) {
	noRules := []string{"MinLength", "MaxLength", "Threads", "Memory", "MayHold", "Progress", "tuning"}
	var seen simple.RuleSet
	for _, field := range reflect.VisibleFields(reflect.TypeFor[LinkSearch]()) {
		_, isTuning := reflect.TypeFor[schedule.Tuning]().FieldByName(field.Name)
		if field.Anonymous || isTuning || slices.Contains(noRules, field.Name) {
			continue
		}
		var search LinkSearch
		fill(reflect.ValueOf(&search).Elem().FieldByIndex(field.Index))
		rule := search.ruleSet()
		if bits.OnesCount32(uint32(rule)) != 1 || rule.Within(seen) {
			t.Errorf("%s has no bit of its own in a RuleSet, so shortcuts would ignore it", field.Name)
		}
		seen |= rule
	}
}

func TestANewRuleTurnsTheShortcutsOff(t *testing.T) {
	const newRule = 1 << 31
	for name, c := range map[string]struct {
		rules   Rules
		isTaken func(*linkPlan) bool
	}{
		"meeting in the middle":   {Rules{Ratio: &Ratio{1, 2}}, (*linkPlan).canMeet},
		"every ring has a choice": {Rules{}, (*linkPlan).everyRingHasAChoice},
		"rising times":            {Rules{Chronological: true}, (*linkPlan).onlyRising},
		"one direction":           {Rules{Same: true}, (*linkPlan).symmetric},
		"no pivots":               {Rules{Same: true}, func(p *linkPlan) bool { return !p.needsPivots() }},
	} {
		p, err := newLinkPlan(t.Context(), NewMultigraph(3, nil, false), LinkSearch{Search: simple.Search{MaxLength: 3}, Rules: c.rules})
		if err != nil || !c.isTaken(p) {
			t.Fatalf("%s: not taken under the rules that it can do; %v", name, err)
		}
		if p.given |= newRule; c.isTaken(p) {
			t.Errorf("%s: taken under a rule that it does not know", name)
		}
	}
}
