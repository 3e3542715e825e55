package server

import (
	"path"
	"slices"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/query"
)

// ruleJSON describes a query's field to a client that builds a form from it.
type ruleJSON struct {
	Name    string       `json:"name"`
	Value   string       `json:"value,omitempty" help:"What help calls the value; a switch has none"`
	Help    string       `json:"help"`
	Kind    string       `json:"kind"`
	Repeats bool         `json:"repeats"`
	Reads   string       `json:"reads,omitempty" help:"time, amount or label"`
	Choices []choiceJSON `json:"choices,omitempty"`
	Routes  []string     `json:"routes" help:"The last parts of the paths that take it by GET"`
}

type choiceJSON struct {
	Value string `json:"value"`
	Reads string `json:"reads,omitempty" help:"time, amount or label"`
}

var (
	attributeNames = map[query.Attributes]string{query.Time: "time", query.Amount: "amount", query.Label: "label"}
	kindNames      = map[query.Kind]string{
		query.KindLength: "length", query.KindVertex: "vertex", query.KindEdge: "edge", query.KindPath: "path", query.KindMerge: "merge",
		query.KindShape: "shape", query.KindNovelty: "novelty", query.KindOrder: "order", query.KindPart: "part", query.KindWork: "work",
		query.KindEnds: "ends",
	}
)

func (s *Server) listRules(c *call) error {
	var rules []ruleJSON
	routes := s.routes()
	for _, option := range command.Options() {
		rule := ruleJSON{
			Name: command.FieldName(option.Name), Value: option.Value, Help: option.Help, Kind: kindNames[option.Kind],
			Repeats: option.Repeats, Reads: attributeNames[option.Reads], Choices: choicesOf(option),
		}
		for _, r := range routes {
			if r.method == "GET" && r.takes(option.Name) {
				rule.Routes = append(rule.Routes, path.Base(r.path))
			}
		}
		if rule.Routes != nil {
			rules = append(rules, rule)
		}
	}
	return c.reply(object{"rules": rules})
}

// choicesOf asks the rule table what a rule would read with each of its values.
func choicesOf(rule query.Rule) (choices []choiceJSON) {
	for _, value := range rule.Choices {
		q, _ := query.Parse(query.Values{"max-length": {"1"}, rule.Name: {value}}, 0) // the table's own values parse
		given := slices.Collect(q.Given())
		choices = append(choices, choiceJSON{value, attributeNames[given[len(given)-1].Reads]})
	}
	return choices
}
