#include "LibmProbe.h"

#include <cstdio>
#include <cstring>
#include <memory>
#include <stdexcept>

namespace roundoff {
namespace {

using Encoding = std::array<char, 16>;

/// As in probe.c.
struct ProbeMessage {
  std::array<char, 24> Name;
  short Precision, Mode, Flushes, Unused;
  std::array<Encoding, 3> Numbers;
};

/// Calls \p Use with a zero of the C type whose format is \p In.
template <class Action> auto withType(Format In, Action Use) {
  if (In.Precision == Binary32.Precision)
    return Use(0.0F);
  if (In.Precision == Binary64.Precision)
    return Use(0.0);
  return In.Precision == Extended80.Precision ? Use(0.0L) : Use(Wide(0));
}

Encoding encode(Wide Value, Format In) {
  return withType(In, [&](auto Own) {
    Own = decltype(Own)(Value);
    Encoding Bytes = {};
    std::memcpy(Bytes.data(), &Own, sizeof Own);
    return Bytes;
  });
}

Wide decode(const Encoding &Bytes, Format In) {
  return withType(In, [&](auto Own) {
    std::memcpy(&Own, Bytes.data(), sizeof Own);
    return Wide(Own);
  });
}

short modeNumber(Direction Mode) {
  switch (Mode) {
  case Direction::Down:
    return 1;
  case Direction::Up:
    return 2;
  case Direction::TowardZero:
    return 3;
  case Direction::Nearest:
    break;
  }
  return 0;
}

} // namespace

Wide narrowed(Wide Value, Format In) { return decode(encode(Value, In), In); }

void runProbe(const std::string &Probe, std::vector<LibmCall> &Calls) {
  using File = std::unique_ptr<FILE, int (*)(FILE *)>;
  File Requests(std::tmpfile(), std::fclose);
  if (!Requests)
    throw std::runtime_error("cannot make a temporary file");
  for (const LibmCall &Call : Calls) {
    ProbeMessage Message = {
        {}, short(Call.In.Precision), modeNumber(Call.Mode), Call.Flushes, 0,
        {}};
    Call.Name.copy(Message.Name.data(), Message.Name.size() - 1);
    for (size_t K = 0; K < Call.Operands.size(); ++K)
      Message.Numbers[K] = encode(Call.Operands[K], Call.In);
    std::fwrite(&Message, sizeof Message, 1, Requests.get());
  }
  std::fflush(Requests.get());
  std::string Command =
      Probe + " </dev/fd/" + std::to_string(fileno(Requests.get()));
  File Replies(popen(Command.c_str(), "r"), pclose);
  for (LibmCall &Call : Calls) {
    ProbeMessage Message;
    if (!Replies || std::fread(&Message, sizeof Message, 1, Replies.get()) != 1)
      throw std::runtime_error("no answer from " + Probe);
    Call.Result = decode(Message.Numbers[0], Call.In);
    Call.Whole = decode(Message.Numbers[1], Call.In);
  }
}

std::string showCall(const LibmCall &Call) {
  auto Show = [](Wide Value) {
    std::array<char, 64> Text = {};
    mpfr_snprintf(Text.data(), Text.size(), "%Ra",
                  fromWide(Value).Number.get());
    return std::string(Text.data());
  };
  return std::string(Call.Name) + " in " + name(Type::floating(Call.In)) +
         ", mode " + std::to_string(modeNumber(Call.Mode)) + ", flushing " +
         std::to_string(Call.Flushes) + ", of " + Show(Call.Operands[0]) + " " +
         Show(Call.Operands[1]) + " " + Show(Call.Operands[2]) + " gives " +
         Show(Call.Result) + " " + Show(Call.Whole);
}

} // namespace roundoff
