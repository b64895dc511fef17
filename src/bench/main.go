// Bench measures Sluice beside nginx, HAProxy and a direct connection, on the same work in the same
// run. It fails on a wrong answer, and never on a slow one. See docs/performance.md.
package main

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"time"
)

type row struct {
	name string
	run  func(*lab)
}

var rows = []row{
	{"bulk", bulkRow},
	{"live", liveRow},
	{"publish", publishRow},
	{"redis", redisRow},
	{"refuse", refuseRow},
	{"flood", floodRow},
	{"fair", fairRow},
	{"scale", scaleRow},
	{"keys", keysRow},
	{"memory", memoryRow},
}

// A plan says how long and how large a run is.
type plan struct {
	warmUp time.Duration // at most; it ends once the JVM has little left to compile
	round  time.Duration
	rounds int
	shrink int // divides the numbers of connections, keys and events
}

func main() {
	chosen := plan{}
	flag.DurationVar(&chosen.warmUp, "warm-up", 25*time.Second, "the longest that a Sluice warms up for one table")
	flag.DurationVar(&chosen.round, "round", 500*time.Millisecond, "the length of one round")
	flag.IntVar(&chosen.rounds, "rounds", 5, "how many rounds each median covers")
	smoke := flag.Bool("smoke", false, "run everything once and small; the figures mean nothing")
	sluice := flag.String("sluice", "./sluice", "the `program` to measure")
	baseline := flag.String("baseline", "", "another build's `program`, to measure beside it")
	flag.Usage = usage
	flag.Parse()
	chosen.shrink = 1
	if *smoke {
		chosen = plan{round: 40 * time.Millisecond, rounds: 1, shrink: 50}
	}
	for _, name := range flag.Args() {
		if !slices.ContainsFunc(rows, func(r row) bool { return r.name == name }) {
			misuse("there is no row " + name)
		}
	}
	if chosen.rounds < 1 || chosen.round <= 0 {
		misuse("-rounds and -round must be positive")
	}

	l := newLab(chosen, *sluice, *baseline)
	defer l.close()
	if *smoke {
		fmt.Println("A smoke run: nothing is warm, and the figures mean nothing.")
	}
	printMachine()
	for _, r := range rows {
		if flag.NArg() == 0 || slices.Contains(flag.Args(), r.name) {
			r.run(l)
		}
	}
}

func usage() {
	fmt.Fprint(os.Stderr, "usage: src/bench/run [flags] [rows]\nrows:")
	for _, r := range rows {
		fmt.Fprint(os.Stderr, " ", r.name)
	}
	fmt.Fprintln(os.Stderr)
	flag.PrintDefaults()
}

func misuse(problem string) {
	fmt.Fprintln(os.Stderr, "bench:", problem)
	usage()
	os.Exit(2)
}

// fail ends the run, from any goroutine. The kernel then stops the servers; see start.
func fail(format string, args ...any) {
	fmt.Fprintf(os.Stderr, "bench: "+format+"\n", args...)
	os.Exit(1)
}

func check(err error) {
	if err != nil {
		fail("%v", err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
