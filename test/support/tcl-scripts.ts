/** Scripts that use Tcl as constraints do, one to a line. Each gives a value, or fails. */
export const TCL_SCRIPTS = String.raw`
set a 3; set b(x) 4; list $a $b(x) "$a$b(x)" [set b(x)] $ a$
list "\x41\u00e9\101\t" a\ b {a\nb} "a\]" {} a{b} a\"b {[x]} \{ \} a\\ #x
list #x {$y} "a\nb" {{a} b} "\{a" x\;y {"}
concat { a b } {} {c {d e}} " f "
list [expr {7 / 2}] [expr {-7 / 2}] [expr {7 / 2.0}] [expr {-7 % 3}] [expr {2 ** 70}] [expr {2 ** -1}] [expr {~5}] [expr {-2 ** 2}]
list [expr {1e-5}] [expr {1e17}] [expr {1e16}] [expr {0.0001}] [expr {1 / 3.0}] [expr {1.5e300}] [expr {0.1 + 0.2}] [expr {1.25e-10}]
set a 0x10; set b { 1.50 }; list [expr {$a}] [expr {$b}] [expr {0b101 + 0o17}] [expr {"-0x10" + 1}] [expr {"abc"}]
list [expr {int(-2.7)}] [expr {round(-2.5)}] [expr {ceil(2.1)}] [expr {max(1, 2.0)}] [expr {isqrt(17)}] [expr {bool(3)}] [expr {atan2(0, 1)}] [expr {fmod(7, 2)}]
list [expr {"a" in {a b}}] [expr {1 == 1.0}] [expr {"1" eq "1.0"}] [expr {"b" < "a"}] [expr {!"no"}] [expr {1 ? 2 : 3}] [expr {1 << 40}] [expr {5 & 3 | 8 ^ 1}]
expr {1 / 0}
expr {"a" + 1}
set n 5; incr n -2; incr m; append s a b; append s c; lappend l; lappend l {a b} c; list $n $m $s $l
set a 1; set a(x) 2
set a(x) 1; set a
set a 1; unset a; set b(1) x; unset b(1); unset -nocomplain c; list [info exists a] [info exists b] [info exists b(1)]
array set a {x 1 y 2 xx 3}; array unset a y; list [lsort [array names a]] [lsort [array names a x?]] [array size a] [array exists a] [array exists b] [array get a xx] [array names a -regexp {^x$}]
array set a {}; set b(k) 1; array unset b; list [array exists a] [array exists b] [array size nothing]
set k {a b}; set a($k,1) v; set a([string length $k]) w; list $a(a b,1) $a(3)
proc f {a {b 2} args} { list $a $b $args }; list [f 1] [f 1 3 4 {5 6}] [info args f] [info default f b d] $d [info body f] [info procs f]
proc f {a} {}; f
proc bump {name} { upvar $name v; incr v }; set n 1; bump n; set a(x) 5; bump a(x); list $n $a(x)
proc fill {name} { upvar 1 $name t; set t(k) v }; proc g {} { fill mine; array get mine }; g
proc f {} { upvar #0 g h; set h 4; uplevel {set local 2}; uplevel #0 set top 3 }; proc e {} { f; set local }; list [e] $g $top
proc f {x} { list [info level] [info level 0] [info level -1] [lsort [info vars]] }; proc g {} { f 7 }; g
proc repeat {n body} { for {set i 0} {$i < $n} {incr i} { uplevel 1 $body } }; set s 0; repeat 3 {incr s 2}; set s
namespace eval cfg { variable period 10; variable a; set a(x) 1; proc get {} { variable period; return $period } }; list $cfg::period $::cfg::a(x) [cfg::get] [::cfg::get]
namespace eval a::b { proc f {} { list [namespace current] [g] }; proc g {} { return inner } }; proc g {} { return outer }; list [a::b::f] [namespace children ::a] [namespace parent a::b] [namespace exists a] [namespace exists c]
set x 1; namespace eval n { set x 2; set y 3; variable z 4 }; list $x [info exists y] $n::y [lsort [info vars n::*]]
namespace eval n { namespace export f*; proc f1 {} { return 1 }; proc h {} {} }; namespace import n::*; list [f1] [info commands h] [namespace tail a::b::c] [namespace qualifiers ::a::b] [namespace which n::h]
namespace eval n { variable v 1; namespace eval m { variable w 2 }; set u $m::w }; proc f {} { namespace upvar n v mine; incr mine $::n::u }; list [f] [namespace delete n] [info exists n::v]
proc f {} { return 1 }; rename f g; proc f {} { expr {[g] + 1} }; interp alias {} twice {} string repeat x; list [f] [twice 2] [apply {{a {b 1}} { expr {$a + $b} }} 2]
list [catch {error a b {X Y}} m o] $m [dict get $o -errorcode] $::errorCode [catch {return 5} m] $m [catch break] [catch continue] [catch {list 1} m] $m
proc f {} { return -code error oops }; proc g {} { return -code break }; proc h {} { return -level 2 far }; proc k {} { h; return near }; list [catch f m] $m [catch g] [k]
set log {}; try { error bad } on ok {} { lappend log ok } on error {m} { lappend log $m } finally { lappend log done }; set log
list [try { throw {A B} m } trap {C} {} { list c } trap {A} {m o} { list $m [dict get $o -errorcode] }] [try { list 1 } on ok v { incr v }]
proc f {} { try { return 1 } finally { set ::done yes } }; foreach i {1 2} { try { continue } finally { lappend l $i } }; list [f] $done $l
try { error a } finally { set x 1 }
proc f {} { catch {error inner} m o; return -options $o $m }; list [catch f m] $m
if 0 { list a } elseif {"yes"} then { list b } else { list c }
list [switch b { a { list 1 } b - c { list 2 } default { list 3 } }] [switch -glob -nocase -- AB a* {list 4}] [switch -regexp -matchvar m ab12 { {b(\d+)} { set m } }] [switch x { default {list 5} y {list 6} }]
list [lmap x {1 2 3 4} { if {$x == 2} continue; if {$x == 4} break; expr {$x * 2} }] [lmap {a b} {1 2 3} c {x} { list $a $b $c }]
set i 0; while {$i < 9} { incr i; if {$i == 3} break }; eval list $i {a b} [list {c d}]
set a 1; list [subst {$a [incr a] \x41}] [subst -nocommands {$a[x]}] [subst -novariables -nobackslashes {$a\n}]
set l {a {b {c d}} e}; list [lindex $l 1 1 0] [lindex $l {1 0}] [lindex $l end-1] [lindex $l 1+1] [lindex $l 9] [lindex $l] [lrange $l 1 end] [lrange $l 2 1] [lrange $l -3 0]
list [linsert {a b} 1 x y] [linsert {a b} end z] [linsert {a b} end-1 z] [lreplace {a b c} 1 1] [lreplace {a b c} -1 -1 x] [lreplace {a b c} 1 0 x] [lreplace {a b c} end end {}] [lrepeat 2 a {b c}] [lreverse {a b}]
set l {a {b c}}; lset l 1 0 x; lset l end+1 y; list $l [lassign $l p] $p
lindex {a b} first
list [lsearch {a1 b2} {[b-c]?}] [lsearch -exact {a[0] b} {a[0]}] [lsearch {a[0] a0} {a[0]}] [lsearch -all -regexp {a1 b a2} {\d}] [lsearch -inline -nocase {Ab} ab] [lsearch -start 1 {a b a} a] [lsearch -index 1 {{a b} {c d}} d] [lsearch -all -inline -not {a b} a] [lsearch -inline {a} b] [lsearch -exact -integer {1 02} 2]
list [lsort {b A a B}] [lsort -nocase {b A a B}] [lsort -dictionary {x10 x9 X9 x09 a_b aB}] [lsort -integer -decreasing {2 10 1}] [lsort -real {1.5 1e0}] [lsort -unique {b a b}] [lsort -indices {c a b}]
proc byLength {a b} { expr {[string length $a] - [string length $b]} }; list [lsort -command byLength {ccc a bb}] [lsort -index 1 -integer {{a 2} {b 1}}] [lsort -stride 2 -index 1 {a z b y}] [lsort -unique -index 0 {{a 1} {a 2}}]
list [split a/b//c /] [split abc {}] [split {} ,] [split "a b\tc"] [split a.b-c {.-}] [split {a[1]} {[]}] [join {a {b c}} ,]
set d [dict create a 1 b 2 a 3]; dict set d c x y; dict incr d b; dict lappend d l p {q r}; dict append d s u v; dict unset d a; list $d [dict get $d c x] [dict exists $d c x] [dict exists $d b z] [dict size $d] [dict keys $d {[bc]}] [dict values $d]
list [dict merge {a 1 b 2} {b 3}] [dict remove {a 1 b 2} a] [dict replace {a 1} b 2] [dict filter {a 1 b 2} key b] [dict filter {a 1 b 2} value 1] [dict filter {a 1 b 2} script {k v} {expr {$v > 1}}] [dict map {k v} {a 1} { incr v }]
set d {a 1 b {c 2}}; dict for {k v} $d { lappend l $k }; dict with d { incr a }; dict with d b { incr c }; dict update d a x z y { set y $x }; list $l $d
dict get {a 1} b
for {set i 0} {$i < 30} {incr i} { dict set d key$i $i; lappend l $i; set n [llength $l]; if {$i == 27} { set e $d; set m $l } }; dict set e key3 x; lappend m y; list $d $e $l $m $n [dict size $e] [llength $m]
list [string length héllo] [string index abc end] [string index abc 5] [string range abcd 1 end-1] [string first b abcb] [string first b abcb 2] [string last b abcb] [string last b abcb 2] [string reverse abc] [string cat a b] [string len abc]
list [string map {a 1 ab 2 / .} ab/c] [string map -nocase {A x} aA] [string replace abcd 1 2 X] [string repeat ab 2] [string totitle hELLO] [string toupper abc 1] [string tolower ABC]
list [string trim "  a "] [string trim xxayx xy] [string trimleft 007 0] [string trimright {a[1]} {[]1}] [string equal -nocase A a] [string equal -length 2 abc abd] [string compare b a] [string equal -a -a]
list [string match a*c abbc] [string match {a\[?\]} {a[1]}] [string match {[a-c]x} bx] [string match -nocase A* ab] [string match * {}] [string match ?* {}] [string match {*[0-9]} ab]
lmap {c v} {integer 12 integer 1.5 integer {} double 1e3 double x digit 12 alpha a1 alnum a1 upper AB lower aB space { } boolean yes boolean 2 true 1 false off xdigit fG wordchar a_1 list {a b} list \{ int 0x1f} { string is $c $v }
string is integer -strict {}
format {%5s|%-5s|%05d|%+d|%x|%#X|%o|%b|%c|%%|%.2s|%*d|%.3d|%ld} a b -42 7 255 255 8 5 65 xyz 4 1 5 9
format {%f|%.2f|%8.3f|%e|%.1E|%g|%g|%g|%.3g|%g|%08.2f|%.0f|%.0f|%.2f|%g} 1.5 2.345 -1 12345.678 0.00012 100000 1000000 0.0001 1234.5 0.00001 -1.5 0.5 2.5 0.125 0
format {%2$s %1$s} a b
format %d
list [scan {r12 3.5 ab} {r%d %f %s}] [scan {d[7]} {%[a-z][%d]} name bit] $name $bit [scan ff %x] [scan A %c] [scan x %d v] [scan {} %d v] [scan 08 %d] [scan 1234 %2d%2d] [scan {1 2} {%*d %d}]
list [regexp {^(\w+)\[(\d+)\]$} {data[12]} all name bit] $all $name $bit [regexp {x} abc] [regexp -nocase {B} abc] [regexp -all {\d} a1b22] [regexp -- -a x-a]
list [regexp -inline {a|ab|abc} abcd] [regexp -inline {(a|ab)(c|bcd)} abcd] [regexp -inline {a.*?b} aXbYb] [regexp -inline {(a*?)(b*)} aabb] [regexp -inline {(a)|(b)} b] [regexp -all -inline {(\w)(\d)} a1b2] [regexp -inline -indices {(x)?b+} abb]
list [regexp {^(?!clk).*} clk_a] [regexp {^(?!clk).*} data] [regexp -inline {\w+(?=_n)} rst_n] [regexp -inline {(\w)\1} abccd] [regexp {\mcat\M} {a cat}] [regexp {\ycat} scat] [regexp {(?i)AB} ab] [regexp {***=a.b} axb]
list [regexp -inline {[[:alpha:]_]+} 1a_b2] [regexp -inline {[]a]+} {x]a}] [regexp -inline {[^/]+$} a/b/c] [regexp -inline {[\d-]+} a1-2] [regexp -inline {a{2,3}} aaaa] [regexp -inline {a{,2}} {a{,2}}] [regexp -start 2 -inline {\w} abc] [regexp -expanded {a b # c} ab] [regexp -line -all -inline {^.*$} "a\nb"]
regexp {(a} a
regexp {*a} a
list [regsub {(\w+)/(\w+)} a/b {\2.\1&\&\\}] [regsub -all {[\[\]]} {a[1]} {\\&}] [regsub -all {} abc -] [regsub -all {x*} abc -] [regsub -all {\s+} "a  b c" _ out] $out [regsub x abc y same] $same [regsub -all {^a} aaa b] [regsub -nocase -start 1 A aaa b]
list [file dirname a/b.c] [file dirname a] [file tail a/b.c] [file rootname a.b/c.d.e] [file rootname a.b/c] [file extension c.sdc] [file extension c] [file join a /b c/ d] [file join a b] [file split /a//b] [file pathtype a] [file normalize /a/../b] [file exists no-such-file]
`
  .trim()
  .split("\n")
  .concat(['set a {x \\\n   y}; list $a "p\\\n  q" [llength $a]', "# a comment \\\n still one\nlist a ;# and another"]);
