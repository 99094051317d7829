#include "coq/Spelling.h"

#include <array>

namespace roundoff::coq {

namespace {

bool isLetter(char C) {
  return (C >= 'a' && C <= 'z') || (C >= 'A' && C <= 'Z');
}

bool isNameCharacter(char C) { return isLetter(C) || (C >= '0' && C <= '9'); }

/// Coq's keywords, and the words of coq/Program.v's and coq/Loop.v's notation.
bool isReserved(const std::string &Name) {
  static constexpr std::string_view Words =
      " Axiom CoFixpoint Definition Eval Fixpoint Hypothesis IF Parameter Prop"
      " SProp Set Theorem Type Variable as at by cofix else end exists exists2"
      " fix for forall fun if in is let match mod of return then using where"
      " with Atan Cos Cosh Exp Expm1 Log Log1p Sin Sinh Tan Tanh call"
      " Exact Format Rounded assume binary128 binary32 binary64"
      " extended80 fabs fma fmax fmin from fusable_from input local next"
      " output read sqrt state ";
  return Words.find(' ' + Name + ' ') != std::string_view::npos;
}

} // namespace

std::string Namer::fresh(std::string_view SourceName) {
  std::string Stem;
  for (char C : SourceName)
    if (isNameCharacter(C))
      Stem += C;
    else if (!Stem.empty() && Stem.back() != '_')
      Stem += '_';
  if (!Stem.empty() && Stem.back() == '_')
    Stem.pop_back();
  if (Stem.empty() || !isLetter(Stem.front()))
    Stem.insert(0, "v");
  std::string Name = Stem;
  for (unsigned Copy = 2; isReserved(Name) || !Taken.insert(Name).second;
       ++Copy)
    Name = Stem + '_' + std::to_string(Copy);
  return Name;
}

std::string comment(std::string_view Text) {
  std::string Safe;
  for (char C : Text) {
    char Last = Safe.empty() ? ' ' : Safe.back();
    if ((Last == '(' && C == '*') || (Last == '*' && C == ')'))
      Safe += ' ';
    Safe += C == '"' || C < ' ' || C > '~' ? '?' : C;
  }
  return "(* " + Safe + " *)";
}

std::string rational(const Rational &Value) {
  std::string Text = toString(Value);
  size_t Slash = Text.find('/');
  return Slash == std::string::npos ? Text
                                    : '(' + Text.replace(Slash, 1, " # ") + ')';
}

std::string primitive(double Value) {
  std::string Text = toHexString(Rational(Value));
  return Value < 0 ? '(' + Text + ')' : Text;
}

std::string formatName(Format F) {
  static constexpr std::array<std::pair<Format, std::string_view>, 4> Names = {
      {{Binary32, "binary32"},
       {Binary64, "binary64"},
       {Extended80, "extended80"},
       {Binary128, "binary128"}}};
  for (auto [Known, Name] : Names)
    if (Known.holds(F) && F.holds(Known))
      return std::string(Name);
  return "(Format " + std::to_string(F.Precision) + ' ' +
         std::to_string(F.maxExponent()) + ')';
}

std::string constructor(std::string_view Name) {
  std::string Text;
  for (size_t At = 0; At < Name.size(); ++At)
    if (Name[At] != '_')
      Text += At == 0 || Name[At - 1] == '_' ? char(Name[At] - 'a' + 'A')
                                             : Name[At];
  return Text;
}

std::string functionName(Function F) { return constructor(definition(F).Name); }

std::string wrapped(std::string_view Line) {
  constexpr size_t Width = 92;
  std::string Text = "  ";
  while (Line.size() > Width) {
    size_t Space = Line.rfind(' ', Width);
    if (Space == std::string_view::npos)
      break;
    Text.append(Line.substr(0, Space)).append("\n      ");
    Line.remove_prefix(Space + 1);
  }
  return Text.append(Line) + '\n';
}

} // namespace roundoff::coq
