package main

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"slices"
	"time"
)

// Measurements on data that others have published. docs/spam.md names the files.

// The client numbers start here, clear of those of the waves and of each other.
const (
	firstLabelledClient = 1000
	firstTrafficClient  = 30_000
)

// botTemplate matches the bots among the texts that are labelled ham: block heights, invoices, chess.
var botTemplate = regexp.MustCompile(`was just confirmed|Pay that invoice|"move":`)

type refusalCount struct{ sent, refused float64 }

func (t *refusalCount) add(admitted bool) {
	t.sent++
	if !admitted {
		t.refused++
	}
}

func (t *refusalCount) percentRefused() float64 { return 100 * t.refused / t.sent }

func (t *refusalCount) String() string { return fmt.Sprintf("%.0f of %.0f", t.refused, t.sent) }

// measureLabelled sends the texts as one burst, each under a key and an address of its own.
func measureLabelled(sluice proxy, file string) {
	tallies := map[string]*refusalCount{"spam": {}, "ham": {}, "bot": {}}
	for i, row := range must(csv.NewReader(bytes.NewReader(must(os.ReadFile(file)))).ReadAll())[1:] {
		text, label := row[0], row[1]
		if label == "ham" && botTemplate.MatchString(text) {
			label = "bot"
		} else if tallies[label] == nil {
			fail("%s: row %d is labelled %q, and not ham or spam", file, i+1, label)
		}
		s := dial(sluice.endpoint, "/waves", firstLabelledClient+i, 4<<10)
		tallies[label].add(s.isAdmitted(newAuthor().sign(1, time.Now(), nil, text)))
		check(s.Close())
	}
	fmt.Print("\n### Labelled texts\n\n")
	printMinimum(fmt.Sprintf("%% of spam refused (%v)", tallies["spam"]), tallies["spam"].percentRefused(), 70)
	printTarget(fmt.Sprintf("%% of honest notes refused (%v)", tallies["ham"]), tallies["ham"].percentRefused(), 0.2)
	fmt.Printf("- Bots' notes refused, each under a new key: %v\n", tallies["bot"])
}

type recordedEvent struct {
	Pubkey    string
	CreatedAt int64 `json:"created_at"`
	Kind      int
	Tags      [][]string
	Content   string
}

func readRecorded(file string) (events []recordedEvent) {
	check(json.Unmarshal(must(os.ReadFile(file)), &events))
	return events
}

// recordedPool holds the events of a file. They are signed again, to put their fields in one order.
func recordedPool(file string) *eventPool {
	pool := &eventPool{}
	for _, recorded := range readRecorded(file) {
		event := newAuthor().sign(recorded.Kind, time.Unix(recorded.CreatedAt, 0), recorded.Tags, recorded.Content)
		pool.events = append(pool.events, event)
		pool.frames = append(pool.frames, clientFrame(`["EVENT",`+event+`]`))
	}
	return pool
}

// measureTraffic sends events at their own pace. They are signed again, since they must be new.
// Each author gets one key and one address.
func measureTraffic(sluice proxy, file string) {
	events := readRecorded(file)
	slices.SortStableFunc(events, func(a, b recordedEvent) int { return cmp.Compare(a.CreatedAt, b.CreatedAt) })
	type sender struct {
		author
		number int
	}
	senders := map[string]sender{}
	var all refusalCount
	began := time.Now()
	for _, event := range events {
		if _, known := senders[event.Pubkey]; !known {
			senders[event.Pubkey] = sender{newAuthor(), firstTrafficClient + len(senders)}
		}
		from := senders[event.Pubkey]
		time.Sleep(time.Until(began.Add(time.Duration(event.CreatedAt-events[0].CreatedAt) * time.Second)))
		s := dial(sluice.endpoint, "/waves", from.number, 4<<10)
		all.add(s.isAdmitted(from.sign(event.Kind, time.Now(), event.Tags, event.Content)))
		check(s.Close())
	}
	fmt.Print("\n### Real traffic\n\n")
	printMinimum(fmt.Sprintf("%% admitted (%v refused)", &all), 100-all.percentRefused(), 99)
}
