package console

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lcdb-go/lcdb/query"
)

// Purpose is the heading under which help lists a flag.
type Purpose string

// The purposes of flags. A flag without one belongs to its command, and is listed first.
const (
	ForShape    Purpose = "Which cycles"
	ForEdges    Purpose = "Which edges they may use"
	ForPath     Purpose = "Rules along a cycle"
	ForOutput   Purpose = "The result"
	ForWork     Purpose = "The work"
	ForDatabase Purpose = "The database"
	ForColumns  Purpose = "What a file's columns mean"
	ForSyntax   Purpose = "How a file is written"
)

var purposes = []Purpose{ForShape, ForEdges, ForPath, ForOutput, ForWork, ForDatabase, ForColumns, ForSyntax}

// PurposeOf returns a flag's purpose, or "".
func PurposeOf(flag *pflag.Flag) Purpose {
	return Purpose(strings.Join(flag.Annotations[purposeKey], ""))
}

const purposeKey = "purpose"

// SetPurpose gives the named flags a purpose, or all flags of the set that have none yet if none is named.
func SetPurpose(flags *pflag.FlagSet, purpose Purpose, names ...string) {
	if names == nil {
		flags.VisitAll(func(flag *pflag.Flag) {
			if flag.Annotations[purposeKey] == nil {
				names = append(names, flag.Name)
			}
		})
	}
	for _, name := range names {
		_ = flags.SetAnnotation(name, purposeKey, []string{string(purpose)}) // not every command has each flag
	}
}

func purposeOf(rule query.Rule) Purpose {
	switch {
	case rule.Kind == query.KindEdge:
		return ForEdges
	case rule.Kind == query.KindPath:
		return ForPath
	case rule.Kind == query.KindOrder, rule.Field == "Show", rule.Field == "Sort", rule.Field == "Limit":
		return ForOutput
	case rule.Kind&(query.KindWork|query.KindPart) != 0:
		return ForWork
	}
	return ForShape
}

// groupFlagsInHelp makes the help of all commands list flags by purpose.
func groupFlagsInHelp(root *cobra.Command) {
	const usual = "Flags:\n{{.LocalFlags.FlagUsages | trimTrailingWhitespaces}}"
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(), usual, "{{flagsByPurpose .LocalFlags}}", 1))
}

func init() { cobra.AddTemplateFunc("flagsByPurpose", flagsByPurpose) }

func flagsByPurpose(flags *pflag.FlagSet) string {
	const fewEnough = 8 // to be read as one list
	const own Purpose = "Flags"
	sets, total := map[Purpose]*pflag.FlagSet{}, 0
	flags.VisitAll(func(*pflag.Flag) { total++ })
	flags.VisitAll(func(flag *pflag.Flag) {
		purpose := own
		if given := flag.Annotations[purposeKey]; given != nil && total > fewEnough {
			purpose = Purpose(given[0])
		}
		if sets[purpose] == nil {
			sets[purpose] = pflag.NewFlagSet("", pflag.ContinueOnError)
			sets[purpose].SortFlags = flags.SortFlags
		}
		sets[purpose].AddFlag(flag)
	})
	var sections []string
	for _, purpose := range append([]Purpose{own}, purposes...) {
		if set := sets[purpose]; set != nil {
			sections = append(sections, string(purpose)+":\n"+strings.TrimRight(set.FlagUsages(), "\n"))
		}
	}
	return strings.Join(sections, "\n\n")
}
