// Bench measures Sluice beside nginx, HAProxy and a direct connection, with the same workload in
// the same run. It fails on a wrong answer, and never on a slow one. See docs/performance.md.
package main

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"time"
)

type benchmark struct {
	name string
	run  func(*testbed)
}

var benchmarks = []benchmark{
	{"bulk", benchBulk},
	{"live", benchLive},
	{"req", benchReq},
	{"publish", benchPublish},
	{"redis", benchRedis},
	{"mix", benchMix},
	{"compress", benchCompress},
	{"tls", benchTLS},
	{"refuse", benchRefuse},
	{"flood", benchFlood},
	{"fair", benchFair},
	{"costly", benchCostly},
	{"spam", benchSpam},
	{"waves", benchWaves},
	{"scale", benchScale},
	{"keys", benchKeys},
	{"cluster", benchCluster},
	{"memory", benchMemory},
	{"start", benchStart},
	{"cold", benchCold},
}

// The public data that some rows also measure on, if it is given.
var (
	labelledFile = flag.String("labelled", "", "for waves: a CSV `file` of texts, each labelled ham or spam")
	trafficFile  = flag.String("traffic", "", "for waves and compress: a JSON `file` of real events")
)

var libraries = flag.String("lib", "target/sluice/lib", "the `folder` of Sluice's jars, to measure a signature check alone")

// Options say how long and how large a run is.
type options struct {
	warmUp  time.Duration // at most; it ends once the JVM has little left to compile
	round   time.Duration
	rounds  int
	divisor int // divides the numbers of connections, keys and events
}

func main() {
	opts := options{}
	flag.DurationVar(&opts.warmUp, "warm-up", 25*time.Second, "the longest that a Sluice warms up for one table")
	flag.DurationVar(&opts.round, "round", 500*time.Millisecond, "the length of one round")
	flag.IntVar(&opts.rounds, "rounds", 5, "how many rounds each median covers")
	smoke := flag.Bool("smoke", false, "run everything once and small; the figures mean nothing")
	sluice := flag.String("sluice", "./sluice", "the `program` to measure")
	baseline := flag.String("baseline", "", "another build's `program`, to measure beside it")
	sqliteScripts := flag.String("sqlite-relay", "src/bench/sqlite-relay", "the `folder` of the real relay")
	flag.Usage = usage
	flag.Parse()
	opts.divisor = 1
	if *smoke {
		opts = options{round: 40 * time.Millisecond, rounds: 1, divisor: 50}
	}
	for _, name := range flag.Args() {
		if !slices.ContainsFunc(benchmarks, func(b benchmark) bool { return b.name == name }) {
			usageError("there is no row " + name)
		}
	}
	if opts.rounds < 1 || opts.round <= 0 {
		usageError("-rounds and -round must be positive")
	}

	tb := newTestbed(opts, *sluice, *baseline, *sqliteScripts)
	defer tb.close()
	if *smoke {
		fmt.Println("A smoke run: nothing is warm, and the figures mean nothing.")
	}
	printMachine()
	for _, b := range benchmarks {
		if flag.NArg() == 0 || slices.Contains(flag.Args(), b.name) {
			b.run(tb)
		}
	}
}

func usage() {
	fmt.Fprint(os.Stderr, "usage: src/bench/run [flags] [rows]\nrows:")
	for _, b := range benchmarks {
		fmt.Fprint(os.Stderr, " ", b.name)
	}
	fmt.Fprintln(os.Stderr)
	flag.PrintDefaults()
}

func usageError(problem string) {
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
