package command

import (
	"time"

	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/query"
)

// Ends names the options that ask for paths.
var Ends = []string{"from", "to"}

// Table has a row for each command that asks a graph, in the order of the help.
var Table = []*Command{
	{
		Name: "cycles", Usage: "SRC -k K", Summary: "List the cycles of at most K edges",
		Help: `List the simple cycles of at most K edges, each once, as they are found.
SRC is a database, an edge file, or - for standard input.`,
		Examples: `  lcdb cycles bank.lcdb -k 5 --through alice
  lcdb cycles web.lcdb -k 4 --min-length 3 --format tsv -o cycles.tsv
  go mod graph | lcdb cycles - -k all --limit 1 --fail-if-found`,
		Refuses: Ends,
		Own:     []Option{{Name: "from-first", Help: "in csv, start each chronological cycle at its earliest edge", Default: false, Only: HTTP}},
		Formats: render.CycleFormats, Lists: true, Finds: true, Run: list, Forms: render.CycleForms,
	},
	{
		Name: "paths", Usage: "SRC -k K --from A --to B", Summary: "List the paths of at most K edges from or to a vertex",
		Help: `List the paths of at most K edges that repeat no vertex. Either end may be left out, and is then any vertex.
The rules mean what they do on a cycle, without the step that would close it.`,
		Examples: `  lcdb paths bank.lcdb -k 4 --from alice --to bob --chronological
  lcdb paths bank.lcdb -k 1 --from alice --per-edge                   what alice paid
  lcdb paths go.csv -k all --from app --to yaml --lowest length --limit 1`,
		Refuses: []string{"chordless", "baseline", "filter-baseline"}, NeedsEnds: true,
		Formats: render.CycleFormats, Lists: true, Finds: true, Run: list, Forms: render.CycleForms,
	},
	{
		Name: "count", Usage: "SRC -k K", Summary: "Count the cycles of each length up to K",
		Help: `Count the cycles of each length up to K, exactly. Up to length 8 this needs no listing,
and takes seconds for trillions of cycles. For longer ones, --estimate gives a figure in time.`,
		Examples: `  lcdb count web.lcdb -k 6
  lcdb count edges.txt.gz -k 5 --through 701 --format json
  lcdb count bank.lcdb -k 5 --from alice --to bob      paths in place of cycles
  lcdb count web.lcdb -k 12 --estimate --budget 30s`,
		Refuses: []string{"sort", "show"},
		Own: []Option{
			{Name: "estimate", Help: "sample, and give a 95% confidence interval", Default: false},
			{Name: "budget", Value: "D", Help: "for an estimate, how long to sample", Default: 5 * time.Second},
			{Name: "samples", Value: "N", Help: "for an estimate, take N samples, for a result that can be repeated", Default: 0},
			{Name: "seed", Value: "SEED", Help: "for an estimate, the SEED of the sampling", Default: uint64(1)},
		},
		Formats: []string{"text", "json"}, Check: checkSampling, Run: count, Forms: render.CountForms,
	},
	{
		Name: "top", Usage: "SRC -k K", Summary: "Rank vertices or edges by the cycles they lie on",
		Examples: `  lcdb top bank.lcdb -k 5
  lcdb top deps.lcdb -k all --edges -n 5        which imports to cut first
  lcdb top bank.lcdb -k 5 -n 0 -o features.csv  a row for every vertex`,
		Refuses: []string{"sort", "limit"},
		Own: []Option{
			{Name: "number", Short: "n", Field: "n", Value: "N", Help: "show the first N; 0 shows all", Default: 20},
			{Name: "limit", Value: "N", Help: "the same as -n", Default: 0, Only: CommandLine},
			{Name: "edges", Help: "rank edges, not vertices", Default: false},
		},
		Formats: render.ScoreFormats, Check: checkRanking, Run: rank, Answer: answerRanking, Forms: render.ScoreForms,
	},
	{
		Name: "features", Usage: "SRC -k K", Summary: "Count, for each edge, the cycles that it closes",
		Help: `Give a row for each edge: how many cycles of each length it closes, using only the edges before it in time.
These are the numbers of 'lcdb watch --count', so no row knows the future. Rows, and edges of one time, go in the
order of the file, or for a database in that of 'lcdb export'. An edge that a filter refuses has zeros.`,
		Examples: `  lcdb features transfers.csv -k 6 --chronological --window 7d
  lcdb features bank.lcdb -k 6 --chronological --window 7d --memory 256MiB -o features.parquet`,
		Refuses: refusedUnless(query.Rule.IsForFeatures),
		Formats: render.FeatureFormats, PerRow: true, Run: features, Forms: render.FeatureForms,
	},
	{
		Name: "groups", Usage: "SRC -k K", Summary: "Show the tangles: vertices that cycles join to each other",
		Help: `Show the connected parts of the union of a query's cycles, the largest first, each with a shortest
cycle as an example. At -k all they are the strongly connected components that hold a cycle.`,
		Examples: `  lcdb groups imports.csv -k all
  lcdb groups bank.lcdb -k 6 --chronological --window 7d --format tsv
  lcdb groups imports.csv -k all --merge-by 'split(name, "/")[0]' -o folders.svg`,
		Refuses: append([]string{"sort", "show"}, Ends...),
		Own: []Option{
			{Name: "n", Value: "N", Help: "only the first N groups", Default: 0, Only: HTTP},
			{Name: "names", Value: "N", Help: "only the first N vertices of each", Default: 0, Only: HTTP},
		},
		Formats: render.GroupFormats, Finds: true, Run: group, Answer: answerGroups, Forms: render.GroupForms,
	},
	{
		Name: "cut", Usage: "SRC -k K", Summary: "Find few edges, or vertices, that break every cycle",
		Help: `Find a small set of pairs of vertices, or of vertices, that meets every cycle of a query and from which
none can be left out. It comes with a lower bound on the smallest such set. Nothing is changed.`,
		Examples: `  lcdb cut imports.csv -k all
  lcdb cut bank.lcdb -k 6 --chronological --by-vertex
  lcdb cut deps.lcdb -k all --format tsv | lcdb remove deps.lcdb -`,
		Refuses: append([]string{"sort", "show"}, Ends...),
		Own:     []Option{{Name: "by-vertex", Help: "cut vertices, not pairs", Default: false}},
		Formats: render.CutFormats, Finds: true, Run: cut, Answer: answerCut, Forms: render.CutForms,
	},
	{
		Name: "net", Usage: "SRC", Summary: "Clear debts that go round, without changing any balance",
		Help: `Take each edge as a debt of its amount, and clear as much as is possible without changing what any vertex is
owed on balance. Of parallel debts the oldest is cleared first. Nothing is changed.`,
		Examples: `  lcdb net invoices.csv
  lcdb net invoices.csv --same currency -o left.csv    each debt, with what is cleared and what is left
  lcdb net trades.lcdb --since 2026-01-01 --rings`,
		Refuses: refusedUnless(query.Rule.IsForNetting),
		Own: []Option{
			{Name: "rings", Help: "give the result as rings, each with the amount that goes round it", Default: false},
			{Name: "number", Short: "n", Field: "n", Value: "N", Help: "only the N rings with the largest amounts, in that order", Default: 0},
		},
		Formats: render.NetFormats, Check: checkLargest, Run: net, Forms: render.NetForms,
	},
	{
		Name: "pack", Usage: "SRC -k K", Summary: "Choose cycles that share no vertex, or no edge",
		Help: `Choose cycles of a query that share no vertex, so that they have as many edges as can be. The result comes with
an upper bound, and says if the two meet. With --timeout it is the best so far.`,
		Examples: `  lcdb pack offers.csv -k 3
  lcdb pack sales.csv -k 4 --by-edge --chronological --same token    the round trips of tokens
  lcdb pack swaps.csv -k all --weight amount`,
		Refuses: refusedUnless(query.Rule.IsForPacking),
		Own: []Option{
			{Name: "by-edge", Help: "cycles may share vertices, but no edge", Default: false},
			{Name: "weight", Value: "W", Help: "what a cycle is worth: its length, or the sum of each amount", Default: "length", Choices: []string{"length", "amount"}},
			{Name: "effort", Value: "N", Help: "give up after N million steps", Default: query.DefaultEffort},
		},
		Formats: render.CycleFormats, Check: checkEffort, Run: pack, Forms: render.PackingForms,
	},
}
