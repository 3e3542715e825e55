package column

import (
	"encoding/json"
	"fmt"
	"testing"

	"github.com/lcdb-go/lcdb/internal/text/tabular"
)

func TestEveryFormFollowsFromTheColumns(t *testing.T) {
	type item struct {
		amount string
		row    int
	}
	r := Declare(
		Cell("row", Integer, "", func(i *item) string { return fmt.Sprint(i.row) }),
		Both("name", Text, "", func(*item) string { return `="` }),
		Both("time", Time(0), "", func(*item) string { return "" }).When(false),
		Both("amount", Amount, "", func(i *item) string { return i.amount }).When(true),
		Nested("none", ListOf(Text), "", func(dst []byte, _ *item) []byte { return dst }).Optional(),
		Cells("{property}", Text, "", []string{"name", "time"}, func(_ *item, key int) string { return fmt.Sprint(key) }),
	)
	r.Seek = func(i *item, row int) bool { i.row = row; return row < 2 }
	layout := tabular.Layout{Names: []string{"row", "name", "amount", "prop:name", "time"}, Kinds: []tabular.Kind{tabular.Integer, 0, 0, 0, 0}, Numbers: []int{2}}
	for _, c := range [][2]any{
		{string(r.AppendJSON([]byte("["), &item{amount: "+.50"})), `[{"name":"=\"","amount":0.50}`},
		{string(r.AppendJSON(nil, &item{})), `{"name":"=\""}`},
		{string(r.AppendCSV(nil, &item{amount: "5"}, false)), `0,"'=""",5,0,1` + "\n" + `1,"'=""",5,0,1` + "\n"},
		{r.Layout(), layout},
		{names(r.Type("").Members), "name time? amount? none? "},
		{names(r.Table()), "row name time? amount? {property}? "},
	} {
		if fmt.Sprint(c[0]) != fmt.Sprint(c[1]) {
			t.Errorf("got %v, want %v", c[0], c[1])
		}
	}
}

func TestAStructDescribesItself(t *testing.T) {
	type report struct {
		Sums map[string][]json.Number `json:"sums,omitempty" help:"By name"`
		Raw  json.RawMessage          `json:"raw"`
	}
	m := StructOf[report]("Report", Required("raw", Boolean, "")).Members
	if names(m) != "sums? raw " || m[0].Type.Item.Item != Number || m[0].Help != "By name" || m[1].Type != Boolean {
		t.Errorf("%+v", m)
	}
}

func names(fields []Field) (text string) {
	for _, f := range fields {
		text += f.Name + map[bool]string{true: "? ", false: " "}[f.IsOptional]
	}
	return text
}
