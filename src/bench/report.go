package main

import (
	"fmt"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// The report is Markdown, so that docs/performance.md can take it as it is.

func printMachine() {
	model := regexp.MustCompile(`model name\s*: (.*)|$`).FindStringSubmatch(readFile("/proc/cpuinfo"))[1]
	fmt.Printf("%d cores of %s, Linux %s", runtime.NumCPU(), model, readFile("/proc/sys/kernel/osrelease"))
	for _, program := range []string{"nginx", "haproxy", "redis-server"} {
		version := must(exec.Command(program, "-v").CombinedOutput())
		fmt.Printf("%s %s\n", program, regexp.MustCompile(`\d+\.\d+\.\d+`).Find(version))
	}
	fmt.Println("Load average before the run:", strings.Fields(readFile("/proc/loadavg"))[0])
}

// printTable leaves out the columns that no result has.
func printTable(title string, results []result, columns ...string) {
	columns = slices.DeleteFunc(columns, func(column string) bool {
		return !slices.ContainsFunc(results, func(r result) bool { _, has := r.measurements[column]; return has })
	})
	fmt.Printf("\n### %s\n\n| | %s |\n|---|%s\n", title, strings.Join(columns, " | "), strings.Repeat("--:|", len(columns)))
	for _, r := range results {
		fmt.Printf("| %s |", r.name)
		for _, column := range columns {
			if value, has := r.measurements[column]; has {
				fmt.Print(" ", rounded(value))
			}
			fmt.Print(" |")
		}
		fmt.Println()
	}
	fmt.Println()
}

func printCosts(title string, results []result) {
	printTable(title, results, cpu, redisCPU, compiling, throughput, p50, p99)
}

func printTarget(what string, value, limit float64) {
	fmt.Printf("- %s: %s; at most %g: %s\n", what, rounded(value), limit, outcome(value <= limit))
}

func printMinimum(what string, value, least float64) {
	fmt.Printf("- %s: %s; at least %g: %s\n", what, rounded(value), least, outcome(value >= least))
}

func outcome(met bool) string {
	if met {
		return "met"
	}
	return "MISSED"
}

// printAgainstNginx also holds the candidate against the baseline.
func printAgainstNginx(results []result, candidate string, limit float64) {
	printTarget(candidate+", in nginx's CPU", measurementOf(results, candidate, cpu)/measurementOf(results, "nginx", cpu), limit)
	printAgainstBaseline(results, cpu)
}

func printAgainstBaseline(results []result, measurement string) {
	printBaselineTarget(results, measurement, 1.1)
}

// printBaselineTarget prints nothing unless a baseline is among the results.
func printBaselineTarget(results []result, measurement string, limit float64) {
	for _, r := range results {
		if setup, is := strings.CutPrefix(r.name, programNames[1]); is {
			own := programNames[0] + setup
			printTarget(own+", "+measurement+", in the baseline's", measurementOf(results, own, measurement)/r.measurements[measurement], limit)
		}
	}
}

func rounded(value float64) string {
	switch {
	case value < 10:
		return fmt.Sprintf("%.2f", value)
	case value < 100:
		return fmt.Sprintf("%.1f", value)
	}
	return fmt.Sprintf("%.0f", value)
}
