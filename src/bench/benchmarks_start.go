package main

import (
	"fmt"
	"os"
	"path/filepath"
	"time"
)

// The benchmarks of a process that has just started.

func benchStart(tb *testbed) {
	const firstOK = "ms to the first OK"
	note := tb.notes().next()
	var candidates []candidate
	for program := range tb.programs {
		candidates = append(candidates, candidate{name: programNames[program], round: func() measurements {
			began := time.Now()
			p := tb.startSluice(program, "sluice-start.yaml", configValues{Relay: tb.relay.address})
			s := dial(p.endpoint, "/", 0, 1024)
			s.send(note)
			s.expect(accepted)
			took := time.Since(began)
			s.Close()
			p.process.stop()
			return measurements{firstOK: millis(took)}
		}})
	}
	// The first start of a build makes its class-data archive in the background.
	candidates[0].round()
	awaitClassArchive()
	results := tb.medians(candidates)
	printTable("From the start to the first OK, with a signature check", results, firstOK)
	printBaselineTarget(results, firstOK, 0.6)
}

func awaitClassArchive() {
	unfinished := filepath.Join(*libraries, "../cache/unfinished")
	for began := time.Now(); time.Since(began) < time.Minute; time.Sleep(100 * time.Millisecond) {
		if _, err := os.Stat(unfinished); err != nil {
			return
		}
	}
}

// benchCold has one new process for each figure, so it is noisier than the others.
func benchCold(tb *testbed) {
	const cold, warm = "CPU µs for each of the first", "CPU µs a message when warm"
	messages := 1_000_000 / tb.divisor
	w := mixedWorkload("/three", tb.notes(), publishers)
	var results []result
	for program := range tb.programs {
		p := tb.startSluice(program, "sluice.yaml", configValues{Relay: tb.relay.address})
		c := tb.candidate(p.name, p, w)
		first := measureCost(p, func() (done int) {
			for done < messages {
				done += closedLoop(c.clients, tb.round/10)
			}
			return done
		})
		later := tb.medians([]candidate{c})[0]
		p.process.stop()
		results = append(results, result{p.name, measurements{cold: first[cpu], compiling: first[compiling], warm: later.measurements[cpu]}})
	}
	printTable(fmt.Sprintf("The first %d messages of reads and writes, under three rules in memory", messages), results, cold, compiling, warm)
}
