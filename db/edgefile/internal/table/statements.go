package table

import (
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// A bank statement has a row for each booking of an account: the source is the account, the target its
// counterparty, and the amount is negative if money left. A transfer between two accounts whose
// statements are both there has two rows, and is one edge:
//
//	ash,birch,-100    ash -> birch, 100
//	birch,ash,100     the same again
//	ash,cedar,30      cedar -> ash, 30

// transfer is what the two bookings of one have in common.
type transfer struct {
	from, to string
	time     int64
	amount   float64
}

// ReadsStatements reports whether the options or the graph ask for that.
func (r *Gathering) ReadsStatements() bool { return r.options.Statements || r.Hints.statements }

// WatchStatements has the edges of a file turned as their signs say, if they are statements.
func (r *Gathering) WatchStatements(f *File) {
	if !r.ReadsStatements() {
		return
	}
	r.Hints.statements = true
	if r.unmatched == nil {
		r.unmatched = map[transfer]int{}
	}
	yield := f.Yield
	f.Yield = func(e db.Edge, err error) bool {
		if e.Amount == "" || (f.Exported && !r.options.Statements) {
			return yield(e, err)
		}
		size, isDebit := strings.CutPrefix(e.Amount, "-")
		e.Amount = strings.TrimPrefix(size, "+")
		if e.Booking = db.Debit; !isDebit {
			e.From, e.To, e.Booking = e.To, e.From, db.Credit
			if f.Summary.Columns["key"] == db.KeyOfEnds {
				e.Key = db.EndsKey(e.From, e.To, f.ignoresDirection())
			}
		}
		if !r.options.BothSides && r.isSecondBooking(e, isDebit) {
			f.Summary.Edges--
			f.surplus++
			return true
		}
		return yield(e, err)
	}
}

// isSecondBooking counts the debits of a transfer up and its credits down. One that counts toward zero has its match.
func (r *Gathering) isSecondBooking(e db.Edge, isDebit bool) bool {
	amount, _ := strconv.ParseFloat(e.Amount, 64) // it has been checked
	t := transfer{strings.Clone(e.From), strings.Clone(e.To), e.Time.UnixNano(), amount}
	step := -1
	if isDebit {
		step = 1
	}
	isMatch := r.unmatched[t]*step < 0
	r.unmatched[t] += step
	if r.unmatched[t] == 0 {
		delete(r.unmatched, t)
	}
	return isMatch
}

// requireSigns fails if rows that are to be statements have no amounts.
func (f *File) requireSigns(c *Columns, rows []scan.Row) error {
	if !f.Statements || c.At[amountRole] >= 0 || len(rows) == 0 {
		return nil
	}
	return f.Fault(scan.ErrBadOption, c.HeaderLine, "%v needs amounts, whose signs give the directions; %v",
		message.Option("Statements"), message.Option("Amount").Set("a column"))
}

// looksLikeStatements reports whether amounts have both signs, and either the target is called a
// counterparty, or most negative rows have their mirror image.
func (c *Columns) looksLikeStatements(rows []scan.Row) bool {
	at := c.At[amountRole]
	type booking struct{ account, counterparty, amount string }
	var debits []booking
	credits := map[booking]bool{}
	for _, r := range rows {
		if len(r.Cells) <= max(at, c.At[SourceRole], c.At[TargetRole]) {
			continue
		}
		size, isDebit := amounttext.StripCurrencyAndSign(r.Cells[at])
		if !amounttext.HasSoundSign(r.Cells[at], size) { // the row is bad, and will say so
			continue
		}
		b := booking{r.Cells[c.At[SourceRole]], r.Cells[c.At[TargetRole]], size}
		if isDebit && size != "" {
			debits = append(debits, b)
		} else {
			credits[b] = true
		}
	}
	mirrored := 0
	for _, b := range debits {
		if size, _ := strconv.ParseFloat(b.amount, 64); credits[booking{b.counterparty, b.account, b.amount}] && size != 1 { // 1 is only a sign
			mirrored++
		}
	}
	target := Fold(c.Name(c.At[TargetRole]))
	isCounterparty := strings.Contains(target, "counter") || strings.Contains(target, "contra") || strings.HasPrefix(target, "gegen")
	isMoney := Fold(c.Name(at)) != "weight" && !c.holdsArithmetic(at) // logarithms of rates mirror each other too
	return len(debits) > 0 && len(credits) > 0 && (isCounterparty || (isMoney && 2*mirrored > len(debits)))
}
