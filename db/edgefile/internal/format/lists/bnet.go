package lists

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// A Boolean network gives each gene a rule. An edge leads to the gene from each gene in its rule. Its
// amount is -1 under an odd number of negations, and else 1. A gene that occurs both ways has both edges.
//
//	targets, factors
//	oak, elm & !(fir | !sun)     elm 1, fir -1, sun 1

var (
	bnetHeader = scan.LazyPattern(`(?i)^\s*targets\s*,\s*(factors|functions)\s*(,\s*probabilities\s*)?$`)
	// ruleToken matches a name, with the delay that BoolNet allows after it, or any other character.
	ruleToken = scan.LazyPattern(`([\pL\d_][\pL\d_.:-]*)(?:\[[^\]]*\])?|\S`)
)

// IsBooleanNetwork goes by the name or by the header.
func IsBooleanNetwork(c format.Clues) bool {
	isHeader := func(line string) bool { return strings.ContainsAny(line[:1], "tT") && bnetHeader().MatchString(line) }
	return !c.OptionsSayTable() && (c.Ending == ".bnet" || slices.ContainsFunc(c.File.ContentLines(c.Head, 1), isHeader))
}

// ReadBooleanNetwork reads the rules of BoolNet.
func ReadBooleanNetwork(f *table.File, lines *scan.LineReader) error {
	f.Decimal = '.'
	edges, err := format.NewEdgeStream(f, nil, "weight")
	if err != nil {
		return err
	}
	seen := map[[3]string]bool{} // a gene may have several rules, each with a probability
	return f.EachLine(lines, func(line string) error {
		line, _, _ = strings.Cut(strings.Clone(line), "#")
		if strings.TrimSpace(line) == "" || bnetHeader().MatchString(line) {
			return nil
		}
		gene, rule, _ := strings.Cut(line, ",")
		gene = strings.TrimSpace(gene)
		influences, err := influencesIn(rule)
		if err != nil {
			return f.Fault(scan.ErrBadRow, lines.Number, "%.60q is not a gene, a comma and a rule such as a & !b: %v", line, err)
		}
		for _, i := range influences {
			if edge := [3]string{i.gene, gene, i.sign}; !seen[edge] {
				seen[edge] = true
				err = edges.Add(lines.Number, edge[:]...)
			}
			if err != nil {
				return err
			}
		}
		return f.DeclareVertex(lines.Number, gene)
	})
}

type influence struct{ gene, sign string }

func influencesIn(rule string) (found []influence, _ error) {
	negated := []bool{false} // for each open bracket, and for the whole rule
	pending := false         // a negation waits for its operand
	wantsOperand := true
	tokens := ruleToken().FindAllStringSubmatch(rule, -1)
	for at, token := range tokens {
		isNegated := negated[len(negated)-1] != pending
		isCalled := at+1 < len(tokens) && tokens[at+1][0] == "("
		switch word := strings.ToLower(token[0]); {
		case word == "," && len(negated) == 1 && !wantsOperand: // the probability follows
			return found, nil
		case slices.Contains([]string{"&", "|", "and", "or", ","}, word):
			wantsOperand = true
		case word == ")" && len(negated) > 1 && !wantsOperand:
			negated = negated[:len(negated)-1]
		case !wantsOperand:
			return nil, fmt.Errorf("%.20q stands where & or | should", token[0])
		case word == "!" || word == "~" || word == "not":
			pending = !pending
		case word == "(":
			negated, pending = append(negated, isNegated), false
		case isCalled && slices.Contains([]string{"all", "any", "maj", "sumgt"}, word): // these rise with each argument
		case token[1] == "" || isCalled:
			return nil, fmt.Errorf("%.20q is not known", token[0])
		case word == "true" || word == "false" || amounttext.IsNumber(word):
			pending, wantsOperand = false, false
		default:
			found = append(found, influence{token[1], map[bool]string{false: "1", true: "-1"}[isNegated]})
			pending, wantsOperand = false, false
		}
	}
	if wantsOperand || len(negated) > 1 {
		return nil, errors.New("it is not finished")
	}
	return found, nil
}
