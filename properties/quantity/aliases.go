package quantity

import (
	"strings"
	"unicode"
)

// aliases lists what other fields call some quantities, each as "name (field)".
var aliases = map[string][]string{
	"process.cgf": {"scaled cumulant generating function (statistical physics)", "SCGF (statistical physics)", "free energy (statistical physics)",
		"Laplace exponent (ruin theory)", "log-MGF (network calculus)"},
	"process.rate": {"Cramér function (probability)", "Legendre-Fenchel transform (convex analysis)", "Chernoff exponent (information theory)"},
	"process.bandwidth": {"rho(theta) (network calculus)", "MGF envelope rate (network calculus)", "equivalent capacity (ATM networks)",
		"effective bandwidth (teletraffic)", "effective capacity (wireless networks, at a negative theta)", "exponential premium (insurance)"},
	"queue.exponent": {"adjustment coefficient (ruin theory)", "Lundberg exponent (ruin theory)", "Lundberg coefficient (ruin theory)",
		"QoS exponent (wireless networks)", "asymptotic decay rate (teletraffic)", "dominant eigenvalue (fluid queues, with its sign reversed)"},
	"queue.tail":      {"ruin probability (ruin theory)", "backlog violation probability (network calculus)", "overflow probability (teletraffic)", "stockout probability (inventory theory)"},
	"gps.exponent":    {"weighted fair queueing decay rate (scheduling)"},
	"onoff.bandwidth": {"Guérin's equivalent capacity (ATM networks)", "Markov on-off envelope rate (network calculus)"},
	"transient.decay": {"many-sources rate function (teletraffic)"},
	"estimate.p1":     {"certainty equivalent (control theory)", "plug-in estimate (statistics)"},
	"departure.rate":  {"output rate function (queueing networks)"},
	"onoff.exponent":  {"Anick-Mitra-Sondhi decay rate (fluid queues)"},
}

// Aliases lists what other fields call the quantity.
func (q *Quantity) Aliases() []string { return aliases[q.Name] }

var aliasSpelling = strings.NewReplacer("ρ", "rho", "θ", "theta", "é", "e")

func bareLetters(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) {
			return -1
		}
		return r
	}, aliasSpelling.Replace(strings.ToLower(text)))
}

// KnownAs returns the quantities that another field calls by a name or, failing that, whose other names hold it.
func KnownAs(name string) (found []*Quantity) {
	wanted := bareLetters(name)
	for _, q := range All() {
		holds := false
		for _, alias := range q.Aliases() {
			if bareLetters(alias[:strings.LastIndex(alias, " (")]) == wanted {
				return []*Quantity{q}
			}
			holds = holds || len(wanted) >= 3 && strings.Contains(bareLetters(alias), wanted)
		}
		if holds {
			found = append(found, q)
		}
	}
	return found
}
