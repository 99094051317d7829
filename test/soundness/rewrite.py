"""Random functions that tempt a compiler to use the laws of fast math.

They draw on few values, so that terms cancel and factors repeat, and their inputs lie near their constants, so that
the order of a sum matters. `b` and `q` are positive.
"""
from generate import Function

# The ranges of a signed input, and the constants that go with them.
OFFSETS = [("-1, 1", "0.7"), ("-1, 1", "1.0"), ("1000, 1001", "1000.0"), ("1000, 1001", "1000.5"),
           ("-3000.1, -2999.9", "3000.0"), ("0.999, 1.001", "1.0"), ("0, 100", "37.3")]
# For float and for double, where products of two or three underflow or overflow.
EXTREMES = [(-13, -103), (-19, -154), (-21, -160), (-37, -306), (12, 102), (18, 153)]


class Rewritable(Function):
    def __init__(self, seed: int, cpp: bool) -> None:
        super().__init__(seed, cpp)
        self.main = self.result = self.pick("float", "float", "double")
        self.suffix = "f" * (self.main == "float")
        self.range, self.offset = self.pick(*OFFSETS)
        self.signed, self.positive = ["a", "a", "c", "p[0]", "p[1]"], ["b", "q[0]"]
        self.is_extreme = self.chance(0.12)
        self.stored = 0
        self.held: list[str] = []
        self.scale_factor = ""

    def literal(self) -> str:
        text = self.pick(self.offset, self.offset, "0.1", "0.3", "1.0", "2.0", "3.0", "0.5", "7.7", "1e-3")
        return text + self.pick("", *[self.suffix] * 12)

    def call(self, name: str, *arguments: str) -> str:
        return f"{name}{self.pick('', *[self.suffix] * 7)}({', '.join(arguments)})"

    def leaf(self) -> str:
        return self.pick(*self.signed, *self.signed[-2:], *self.positive)

    def divisor(self, depth: int) -> str:
        if depth <= 0:
            return self.pick(*self.positive, *self.positive, self.literal())
        x, y, s = self.divisor(depth - 1), self.divisor(0), self.real(depth - 1)
        return self.pick(x, x, f"({x} * {y})", f"({x} / {y})", f"({x} + {y})", f"({s} * {s} + {y})", f"(1 / {x})",
                         self.call("sqrt", x), self.call("sqrt", f"{x} / {y}"))

    def test(self, depth: int) -> str:
        x, k = self.real(depth), self.literal()
        left = self.pick(x, x, f"{x} * {k}", f"{x} - {k}", f"{k} - {x}", self.call("sqrt", self.divisor(depth)))
        return f"{left} {self.pick('<', '>', '<=', '>=')} {self.pick(self.literal(), self.literal(), '0', self.leaf())}"

    def real(self, depth: int) -> str:
        if depth <= 0:
            return self.pick(self.leaf(), self.leaf(), f"({self.leaf()} - {self.offset}{self.suffix})", self.literal())
        x, y, z, k = self.real(depth - 1), self.real(self.pick(0, depth - 1)), self.leaf(), self.literal()
        d, sign = self.divisor(depth - 1), self.pick("+", "-")
        common = [f"{x} + {y}", f"{x} - {y}", f"{x} * {y}", f"{x} * {k}", f"{x} {sign} {k}", f"{x} / {d}", f"{x} / {k}"]
        return "(" + self.pick(
            *common * 3, f"-{x}", f"{x} * {z} {sign} {y} * {z}", f"{x} / {d} {sign} {y} / {d}", f"{z} {sign} {z} * {x}",
            f"({x} {sign} {k}) * {self.literal()} + {y}", f"({x} {sign} 1) * {y}", f"({x} + {z}) - {z}",
            f"{x} * (1 - {z}) + {y} * {z}", f"{x} * {d} / {d}", f"{x} + {x} + {y} + {x}", f"{x} * {x} * {x} * {z}",
            f"{self.call('sqrt', d)} * {self.call('sqrt', self.pick(d, self.divisor(0)))} {sign} {x}",
            f"{x} / ({d} * {self.call('sqrt', d)})", f"{x} / {self.call('fabs', 'b')} / {self.call('sqrt', d)}",
            f"{x} / {self.call('sqrt', d)}", f"{self.call('fabs', x)} * {self.call('fabs', self.pick(x, y))}",
            f"({self.main})((double){x} {self.pick('+', '*', '-')} {y}) {sign} {z}", f"(double)(float){x} {sign} {y}",
            f"{self.test(depth - 1)} ? {x} : {y}", f"{self.test(0)} ? {x} / {d} : {x}", f"n ? {x} + {y} : {x}",
            f"{x} > {k} ? {k} : {x}", self.call(self.pick("fmin", "fmax"), x, y), self.call("fma", x, z, y)) + ")"

    def store(self, value: str) -> str:
        self.stored += 1
        return f"o[{self.stored - 1}] = {value};"

    def body(self) -> list[str]:
        """Values with several uses, some of which may vanish."""
        lines = []
        for _ in range(self.pick(0, 1, 2, 2, 3)):
            name, is_positive = self.fresh("t"), self.chance(0.25)
            value = self.divisor(self.pick(1, 2)) if is_positive else self.real(self.pick(0, 1, 1, 2))
            lines.append(f"{'volatile ' * self.chance(0.04)}{self.main} {name} = {value};")
            (self.positive if is_positive else self.signed).extend([name] * 3)
            if self.chance(0.2):
                lines.append(self.pick("", "if (n) ") + self.store(self.real(1)))
        return [*lines, f"return {self.real(self.pick(1, 1, 2, 2, 3 if len(lines) < 2 else 2))};"]

    def ranged(self, declaration: str, is_positive: bool) -> str:
        ends = self.pick("0.5, 2", "3, 900", "0.001, 0.01") if is_positive else self.range
        if self.is_extreme and self.chance(0.7):
            exponent = self.pick(*EXTREMES)[self.main == "double"]
            ends = f"{1 if is_positive else self.pick(1, -9)}e{exponent}, 9e{exponent}"
        elif not is_positive and self.chance(0.3):
            ends = self.pick(*OFFSETS)[0]
        return f"{declaration} ROUNDOFF_RANGE({ends})"

    def source(self) -> str:
        kind = self.main
        inputs = [self.ranged(each, each[-1] in "qb") for each in (
            f"const {kind} *__restrict p", f"const {kind} *__restrict q", f"{kind} a", f"{kind} b", f"{kind} c")]
        inputs += ["int n ROUNDOFF_RANGE(0, 3)", f"{kind} *__restrict o ROUNDOFF_RANGE(0, 1)"]
        head = f"{kind} {self.name}({', '.join(inputs)}) {{"
        return "\n  ".join([head, *self.body()]) + "\n}\n"


class RewritableOffset(Rewritable):
    """A difference that is exact as written. All but one of its uses may vanish, and the last may then be reordered."""

    def body(self) -> list[str]:
        self.range, self.offset = self.pick(*OFFSETS[2:5])
        big, k, j = self.offset + self.suffix, self.literal(), self.literal()
        value = self.pick(f"a - {big}", f"{big} - a", "a - c", f"(a - {big}) * {k}", f"a + b - {big}", "(a - c) * b")
        uses = [f"t + {k}", f"t - (c - {big})", "t + c", "t - a", f"t * {k}", f"t * {k} + t * {j}", "t * b + q[0] * b",
                "t + b", "t + b + q[0] + q[1]", f"(t + b) * {k} + q[0]", "t * t", "t / b + q[0] / b", "t * b - b * t",
                f"t > {k} ? b : q[0]", f"t * {k} < {j} ? t + b : b", f"t > {k} ? {k} : t < -{j} ? -{j} : t",
                "b / (1 / (t + 9000)) - 9000 * b", f"t * (t + {k})", f"{k} * (t + b) - t", "n ? t + b : t - q[0]",
                f"{self.call('fabs', 't')} + b", "t * b / b + q[0]", f"({self.main})(t + 0.5) + b",
                f"(n ? t : {j}) + {k}", f"(b > q[0] ? t : {j}) * {k} + q[0]",
                "b - t", "b - (t + q[0])", "q[0] * b - t * b", "-(t * b) + c * b", f"t * {k} * -b + c * b",
                "t * b - a * b", f"t * b + {k} * b", "t - 2 * a", "(t * b + q[0]) + c - b * t", "t * b * q[0] / t",
                f"{self.call('pow', 't', self.pick('1', '2', '2', '3'))} + {self.pick('b', f't * {k}')}",
                f"({self.main})((double)c + t + b - c) + q[0]"]
        stores = [self.pick("", "", "if (n) ") + self.store(self.pick(*uses)) for _ in range(self.pick(0, 1, 1, 2))]
        if self.chance(0.3):
            stores.append(self.store("t"))
        return [f"{self.main} t = {value};", *stores,
                f"return ({self.pick(*uses)}){self.pick('', f' + ({self.pick(*uses)})')};"]


class RewritableHeld(Rewritable):
    """The same difference in any small expression. Its other uses are stores, such expressions, or other trips."""

    def around(self, depth: int) -> str:
        """It holds a difference at least once. Its other operands are small, so that taking that apart shows."""
        if depth <= 0:
            return self.pick(*self.held)
        x, k, j = self.around(depth - 1), self.small(), self.small()
        y = self.pick("b", "b", "q[0]", "q[1]", k, k, self.around(self.pick(0, depth - 1)), f"(b * {k})", "(b - q[0])")
        left, right = self.pick((x, y), (y, x))
        test = self.pick("n", "b > q[0]", f"{x} > {j}", f"{left} < {right}", f"{left} == {right}", f"isfinite({x})")
        limit = self.pick("0", k, y, "__FLT_MAX__", "-__FLT_MAX__")
        return "(" + self.pick(
            *[f"{left} {operator} {right}" for operator in "+++---***"], f"-{x}", f"{x} / b", f"{x} / {k}",
            f"{x} * -({k})",
            f"{test} ? {left} : {right}", f"{test} ? {left} : {right}", self.call("fabs", x), f"{x} * {x}",
            f"({self.main})({self.pick('double', 'float')}){x}", self.call("fma", left, "b", right),
            self.call(self.pick("fmin", "fmax", "copysign"), left, right), self.call("pow", x, self.pick("2", "3")),
            self.call("sqrt", f"{x} * {x}"), f"b / ({x} * {x} + {k})", f"{x} * {y} * {self.scale_factor}",
            f"{y} / ({self.pick('a', 'c')} - 999) / (b * {k})", f"{x} * {x} * (b * {k}) * (b * {k})",
            f"{x} {self.pick('<', '>', '!=')} {limit} ? {self.pick(f'{limit} : {x}', f'{x} : {limit}')}",
            self.call(self.pick("fmin", "fmax"), x, limit)) + ")"

    def small(self) -> str:
        return self.pick("0.1", "0.3", "1.0", "1.0", "2.0", "0.5", "7.7", "-0.3") + self.pick("", *[self.suffix] * 12)

    def body(self) -> list[str]:
        self.range, self.offset = self.pick(*OFFSETS[2:4])
        big, lines = self.offset + self.suffix, []
        value = self.pick(f"a - {big}", f"{big} - a", "a - c", "a - c", f"a + -{big}", f"(a - c) * {self.small()}",
                          f"c - {big}", "p[0] - c", "p[0] - p[1]")
        self.scale_factor = self.small()
        for name in self.pick("t", "t", "tu"):
            lines.append(f"{self.main} {name} = {value};")
            self.held += [name] * (1 + len(self.held))
            if self.chance(0.85):
                lines.append(self.store(self.around(self.pick(0, 0, 1, 2))))
            value = self.around(1)
        last = self.around(self.pick(1, 2, 2, 3))
        if self.chance(0.15):
            return [*lines, f"for (int i = 0; i < 4; ++i) o[i + 2] = {last.replace('q[0]', 'q[i]')};", "return b;"]
        return [*lines, f"return {last};"]


class RewritableLanes(Rewritable):
    """Four results or terms of one shape, in some of which a step is left out."""

    def body(self) -> list[str]:
        choices = ["{x} / q[{i}]", "{x} / q[{i}]", "{x} / b", "{x} * q[{i}]", "{x} - " + self.offset + self.suffix,
                   "{x} + p[{i} + 4]", "{x} * " + self.call("sqrt", "q[{i}]"), self.call("fabs", "{x}"),
                   self.call("fmin", "{x}", "c")]
        steps = [self.pick(*choices) for _ in range(self.pick(1, 2, 3))]
        lanes = []
        for lane in range(4):
            value = self.literal() if self.chance(0.1) else f"p[{lane}]"
            for step in steps:
                value = value if self.chance(0.2) else f"({step.format(x=value, i=lane)})"
            lanes.append(value)
        if self.chance(0.3):
            return [f"return {self.pick(' + ', ' * ').join(lanes)};"]
        return [*map(self.store, lanes), "return a;"]


class RewritableLoop(Rewritable):
    """Reductions, inductions, compensated sums and filters, and loops whose quotients and roots become estimates."""

    def body(self) -> list[str]:
        self.signed, self.positive = ["a", "c", "p[i]", "p[i]", "p[i]"], ["b", "q[i]", "q[i]"]
        kind, x, k = self.main, self.real(self.pick(0, 0, 1)), self.literal()
        small = self.pick("0.1", "0.9", "0.37") + self.suffix
        step = self.pick("b", small, "c")
        keep = self.pick("", "", "o[i] = s;", "if (n) o[i] = s;", "o[i] = s * b;", "e += s * q[i];")
        statement = self.pick(
            f"s += {x}; {keep}", f"s -= {x}; e += {self.real(0)};", f"if ({self.test(0)}) s += {x};",
            f"s += i & 1 ? p[i] : -p[i]; {keep}", f"s += p[i] - {self.offset}{self.suffix}; {keep}",
            f"s *= {self.pick('q[i]', 'b', small)}; {keep}", f"s /= {self.pick('q[i]', 'b')}; {keep}",
            f"s += {step}; {keep}", f"{kind} t = s + {step}; e += (t - s) * p[i]; s = t;",
            f"{kind} t = s + {step}; o[i] = t * t - s * s; s = t;",
            f"{kind} y = {x} - e, t = s + y; e = (t - s) - y; s = t; {keep}",
            f"{kind} t = s + p[i], z = t - s; e += (s - (t - z)) + (p[i] - z); s = t;",
            f"{kind} t = s + p[i]; o[i] = (t + b) - s; s = t;",
            f"s += {small} * ({x} - s); {keep}", f"s = s * {small} + {self.pick(x, k)}; {keep}",
            f"s = (s + {k}) * {small}; {keep}", f"s = s - {small} * s + {x}; {keep}",
            f"{kind} y = {x} + 1.2{self.suffix} * s - 0.5{self.suffix} * e; e = s; s = y; {keep}",
            f"s -= {x}; o[i] = {self.pick('b', x)} - s;", f"s = {x} - s; {keep}", f"s -= {small} * (s - {x}); {keep}",
            f"s += {x}; if (s > {k}) s = {k}; {keep}",
            *[f"o[i] = {self.real(1)};", f"o[i] = {x} / {self.divisor(1)};",
              f"o[i] = {self.call('sqrt', self.divisor(1))};"] * 2)
        trips = self.pick(4, 8, 8, 9) if "o[i]" in statement else self.pick(3, 8, 16, 21, 32)
        start = self.pick("0", "a", "a", f"a - {self.offset}{self.suffix}", "1")
        return [f"{kind} s = {start}, e = 0;", f"for (int i = 0; i < {trips}; ++i) {{ {statement} }}",
                f"return {self.pick('s', 's + e', 's - e', 'e', f's * {k} - c')};"]


class RewritableCalls(Rewritable):
    """Library calls for which a compiler has identities, narrower forms or vector forms."""

    def body(self) -> list[str]:
        self.range, self.offset = self.pick(("-1, 1", "0.7"), ("0.1, 1.4", "1.0"), ("20, 21", "20.0"))
        is_loop = self.chance(0.25)
        if is_loop:
            self.signed, self.positive = ["p[i]"], ["q[i]"]
        x, d, z, k = self.real(self.pick(0, 0, 1)), self.divisor(self.pick(0, 1)), self.leaf(), self.literal()
        power = self.pick("2", "3", "7", "16", "-1", "-2", "-5", "0.5", "-0.5", "1.5", "0.25", "0.75", "2.3", "-1.25",
                          "1", "-1.5",
                          f"1 / 3.0{self.suffix}", f"2 / 3.0{self.suffix}", f"1 / 6.0{self.suffix}", "n", z)
        f = self.call
        grow, shrink = self.pick("exp", "exp2"), self.pick("log", "log2", "log10")
        value = self.pick(
            *[f("pow", d, power)] * 3, f"{f('pow', d, power)} {self.pick('*', '/')} {d}", f("pow", k, x),
            f"{z} / {f('pow', d, power)}", f("sqrt", f("pow", d, power)), f"{f('pow', x, '2')} * {f('pow', z, '2')}",
            f"{z} / {f(grow, x)}", f("sqrt", f(grow, x)), f"{f(grow, z)} * {f(grow, z)}", f(shrink, f("sqrt", d)),
            f"{z} * {f(shrink, f'0.5{self.suffix} * {d}')}", f"{f(shrink, d)} - {f(shrink, 'b')}",
            f("sqrt", f("sqrt", d)), f"{f('sin', z)} / {f('cos', z)}", f"{f('cos', z)} / {f('sin', z)}",
            f"{f('tan', z)} * {f('cos', z)}", f"{f('sin', z)} / {f('tan', z)}", f"{f('sinh', z)} / {f('cosh', z)}",
            f"{f('sin', x)} + {f('cos', x)}", f("hypot", x, self.pick(x, z, "0")), f("atan2", x, d), f("cbrt", x),
            f"({self.main}){self.pick('exp', 'sin', 'atan', 'tanh', 'erfc')}({z})", f(grow, x), f(shrink, d),
            f"{x} - {f('floor', x)}", f("fmod", x, d), f("round", x), f"(int){x}", f("copysign", d, x),
            f"{f('cbrt', x)} * {f('cbrt', z)}", f"{z} / {f('cbrt', f'{d} / b')}",
            f(grow, f(shrink, d)), f("sin", f("atan", x)), f"{f(grow, z)} * {f(grow, 'b')}")
        value = self.pick(value, value, f"({value}) * {k} + {z}")
        return [f"for (int i = 0; i < 8; ++i) o[i] = {value};", "return a;"] if is_loop else [f"return {value};"]
