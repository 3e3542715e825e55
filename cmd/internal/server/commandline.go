package server

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// spellCommand answers with the command line that asks the request's query.
func (s *Server) spellCommand(c *call, _ *question) error {
	row := command.Named(cmp.Or(c.own.Text("command"), "cycles"))
	own, err := spellOwnOptions(row, c.own.List("own"))
	if err != nil {
		return err
	}
	words := []string{"lcdb", row.Name}
	if words = append(words, s.Source...); s.Source == nil {
		words = append(words, "SRC")
	}
	source := words[2]
	if graph := c.PathValue("graph"); graph != "default" {
		words = append(words, "--graph", graph)
	}
	for _, option := range command.Options() {
		if option.Name == "max-length" && slices.Contains(row.Refuses, option.Name) { // it is implied
			continue
		}
		flag := "--" + option.Name
		if option.Short != "" {
			flag = "-" + option.Short
		}
		for _, value := range c.query[option.Name] {
			switch {
			case option.Name == "baseline": // which here names a graph
				words = append(words, flag, source, "--baseline-graph", value)
			case option.Value != "":
				words = append(words, flag, value)
			case value == "" || value == "true":
				words = append(words, flag)
			default:
				words = append(words, flag+"="+value)
			}
		}
	}
	words = append(words, own...)
	for i, word := range words {
		words[i] = textual.ShellWord(word)
	}
	return c.reply(object{"command": strings.Join(words, " ")})
}

func spellOwnOptions(row *command.Command, given []string) (words []string, err error) {
	for _, text := range given {
		name, value, _ := strings.Cut(text, "=")
		at := slices.IndexFunc(row.Own, func(o command.Option) bool { return o.FieldName() == name && o.In(command.CommandLine) })
		if at < 0 {
			return nil, badRequest("own: the command %s has no option %.60q", row.Name, name)
		}
		option := row.Own[at]
		if err := command.NewOwn(row.Own).Set(option, value); err != nil {
			return nil, badRequest("own: %s %v", name, err)
		}
		words = append(words, strings.TrimSuffix("--"+option.Name+"="+value, "=true"))
	}
	return words, nil
}
