package cluster

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"unicode/utf8"

	"go.temporal.io/api/common/v1"
	"go.temporal.io/api/enums/v1"
	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/converter"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/query"
)

// Temporal ends a job that passes one of its limits: 2 MB for a payload, 4 MB for all that one step
// of a workflow schedules, and 50 MB for the history of a run. So large payloads are compressed, a
// large query is sent once a run and not with each shard, and a run takes only as many shards as
// its history has room for.
const (
	largestPlainPayload = 32 << 10  // smaller ones stay readable in Temporal's own tools
	largestCarriedQuery = 512       // bytes of JSON that go with each shard
	largestJob          = 1_900_000 // compressed bytes; the rest of a payload is for the counts
	roomForResults      = 24 << 20  // in the history of one run
)

var dataConverter = converter.NewCodecDataConverter(converter.GetDefaultDataConverter(),
	compressLarge{converter.NewZlibCodec(converter.ZlibCodecOptions{})})

// compressLarge applies its codec to large payloads only.
type compressLarge struct{ converter.PayloadCodec }

func (c compressLarge) Encode(payloads []*common.Payload) ([]*common.Payload, error) {
	if slices.ContainsFunc(payloads, func(p *common.Payload) bool { return len(p.GetData()) > largestPlainPayload }) {
		return c.PayloadCodec.Encode(payloads)
	}
	return payloads, nil
}

// checkSendable fails for a job that would not reach the workers as it is.
func (j job) checkSendable() error {
	for name, texts := range j.Values {
		for _, text := range texts {
			if !utf8.ValidString(text) { // JSON would make another name of it
				return console.Usage("--%s %.60q is not UTF-8", name, text)
			}
		}
	}
	payload, err := dataConverter.ToPayload(j)
	if err != nil {
		return err
	}
	if size := len(payload.GetData()); size > largestJob {
		return fmt.Errorf("the query takes %d bytes even when compressed, and Temporal carries %d; name fewer vertices, or use lcdb --shard", size, largestJob)
	}
	return nil
}

// brief returns the job as activities get it: without its query, if that is large.
func (j job) brief() job {
	text, _ := json.Marshal(j.Values) // strings cannot fail
	if len(text) > largestCarriedQuery {
		j.Values = nil
	}
	return j
}

// roomForShards returns how many shards one run may start. A count has an entry for each length, and
// until the first is in, every possible length is taken to occur.
func (s *state) roomForShards() int {
	const bytesPerLength, fewest = 30, 16
	lengths := len(s.Counts)
	if s.Done == 0 {
		lengths = s.Job.Lengths
	}
	room := roomForResults / bytesPerLength / max(1, lengths)
	return min(shardsPerRun, max(fewest, room))
}

// queryCache holds the large queries of a worker's latest jobs, by job. It is for one goroutine at a time.
type queryCache map[string]query.Values

// values returns the query of the running activity's job. If the shard came without it, it is
// read from the argument of the workflow.
func (c queryCache) values(ctx context.Context, j job) (query.Values, error) {
	const mostJobs = 8
	if j.Values != nil {
		return j.Values, nil
	}
	if values, known := c[j.ID]; known {
		return values, nil
	}
	run := activity.GetInfo(ctx).WorkflowExecution
	history := activity.GetClient(ctx).GetWorkflowHistory(ctx, run.ID, run.RunID, false, enums.HISTORY_EVENT_FILTER_TYPE_ALL_EVENT)
	if !history.HasNext() {
		return nil, fmt.Errorf("job %s has no history", j.ID)
	}
	first, err := history.Next()
	if err != nil {
		return nil, fmt.Errorf("reading the job's query from Temporal: %w", err)
	}
	var s state
	if err := dataConverter.FromPayloads(first.GetWorkflowExecutionStartedEventAttributes().GetInput(), &s); err != nil {
		return nil, err
	}
	if len(c) == mostJobs {
		clear(c)
	}
	c[j.ID] = s.Job.Values
	return s.Job.Values, nil
}
