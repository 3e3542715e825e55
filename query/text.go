package query

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/internal/text/message"
)

// Values holds the texts of rules by [Rule.Name], as flags or a query string give them.
type Values map[string][]string

// Parse reads and validates a query for a graph whose times are numbers of the given unit, or are
// dates if it is zero. Its errors wrap [ErrInvalid].
func Parse(values Values, timeUnit time.Duration) (Query, error) {
	var q Query
	for name := range values {
		if !slices.ContainsFunc(table, func(r Rule) bool { return r.Name == name }) {
			return q, fmt.Errorf("%w: there is no rule %.60q", ErrInvalid, name)
		}
	}
	for i := range table {
		rule := &table[i]
		texts := values[rule.Name]
		for _, text := range texts {
			if !rule.Repeats && text != texts[0] {
				return q, message.New("%w: %v is given more than once", ErrInvalid, message.Rule(rule.Field))
			}
			if err := rule.form.parse(&q, text, timeUnit); err != nil {
				return q, message.New("%w: %v %.60q: %w", ErrInvalid, message.Rule(rule.Field), text, err)
			}
		}
	}
	return q, q.Validate()
}

// Values returns the texts from which [Parse] makes the query again, but for its callbacks.
func (q *Query) Values(timeUnit time.Duration) Values {
	values := Values{}
	for i := range table {
		if texts := table[i].form.print(q, timeUnit); texts != nil {
			values[table[i].Name] = texts
		}
	}
	return values
}

// Text writes the query as flags, such as -k 5 --label "wire transfer" --chronological. A value is
// quoted as in Go unless it is one plain word. [ParseText] reads it back.
func (q *Query) Text(timeUnit time.Duration) string {
	var words []string
	for i := range table {
		rule := &table[i]
		for _, text := range rule.form.print(q, timeUnit) {
			words = append(words, rule.flag())
			if rule.Value != "" {
				words = append(words, quoteWord(text))
			}
		}
	}
	return strings.Join(words, " ")
}

func (r *Rule) flag() string {
	if r.Short != "" {
		return "-" + r.Short
	}
	return "--" + r.Name
}

func quoteWord(text string) string {
	quoted := strconv.Quote(text)
	if text == "" || len(quoted) != len(text)+2 || strings.Contains(text, " ") {
		return quoted
	}
	return text
}

// ParseText is [Parse] for a query in the form that [Query.Text] writes.
func ParseText(text string, timeUnit time.Duration) (Query, error) {
	words, err := splitWords(text)
	if err != nil {
		return Query{}, err
	}
	values := Values{}
	for i := 0; i < len(words); i++ {
		at := slices.IndexFunc(table, func(r Rule) bool { return words[i] == r.flag() || words[i] == "--"+r.Name })
		if at < 0 {
			return Query{}, fmt.Errorf("%w: there is no rule %.60q", ErrInvalid, words[i])
		}
		rule, value := &table[at], "true"
		if rule.Value != "" {
			i++
			if i == len(words) {
				return Query{}, message.New("%w: %v needs a value", ErrInvalid, message.Rule(rule.Field))
			}
			value = words[i]
		}
		values[rule.Name] = append(values[rule.Name], value)
	}
	return Parse(values, timeUnit)
}

func splitWords(text string) (words []string, err error) {
	for {
		text = strings.TrimLeft(text, " ")
		if text == "" {
			return words, nil
		}
		word, rest, _ := strings.Cut(text, " ")
		if text[0] == '"' {
			quoted, err := strconv.QuotedPrefix(text)
			if err != nil {
				return nil, fmt.Errorf("%w: a quotation is not closed: %.60q", ErrInvalid, text)
			}
			word, _ = strconv.Unquote(quoted) // QuotedPrefix has checked it
			rest = text[len(quoted):]
		}
		words, text = append(words, word), rest
	}
}
