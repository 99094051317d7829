#include "sidecar/LoopJson.h"

namespace roundoff {

namespace {

template <class Range> void writeNumbers(JsonWriter &Json, const Range &Items) {
  Json.array(Items, [&](double Each) { Json.number(Each); });
}

std::vector<double> readNumbers(JsonValue Json) {
  return Json.map([](JsonValue Each) { return Each.number(); });
}

std::vector<uint32_t> readIndexes(JsonValue Json) {
  return Json.map([](JsonValue Each) { return Each.index(); }, MaxNodes);
}

void writeCuts(JsonWriter &Json, const std::vector<loop::Cut> &Cuts) {
  Json.key("cuts").array(Cuts, [&](loop::Cut Each) {
    writeNumbers(Json,
                 std::array{double(Each.Of), double(Each.Input), Each.Point});
  });
}

loop::Cut readCut(JsonValue Json) {
  std::vector<JsonValue> Items = Json.elements(3, 3);
  return {Items[0].index(), Items[1].index(), Items[2].number()};
}

void writeFace(JsonWriter &Json, const loop::Face &Each) {
  Json.object([&] {
    writeNumbers(Json.key("normal"), Each.Normal);
    Json.key("sums").array(Each.Sums, [&](const std::vector<loop::Share> &Sum) {
      Json.array(Sum, [&](loop::Share Part) {
        writeNumbers(Json, std::array{double(Part.Face), Part.Times});
      });
    });
  });
}

loop::Face readFace(JsonValue Json) {
  auto ReadShare = [](JsonValue Part) {
    std::vector<JsonValue> Items = Part.elements(2, 2);
    return loop::Share{Items[0].index(), Items[1].number()};
  };
  return {readNumbers(Json["normal"]),
          Json["sums"].map([&](JsonValue Sum) { return Sum.map(ReadShare); })};
}

void writeQuadratic(JsonWriter &Json, const loop::Quadratic &Claim) {
  Json.object([&] {
    Json.key("errors").boolean(Claim.OfErrors);
    writeNumbers(Json.key("axes"), Claim.Axes);
    writeNumbers(Json.key("shape"), Claim.Shape);
    Json.key("decay").number(Claim.Decay);
    Json.key("weights").array(Claim.Weights, [&](const auto &Each) {
      writeNumbers(Json, std::array{double(Each.first), Each.second});
    });
    Json.key("switches").array(Claim.Switches, [&](loop::Switch Each) {
      writeNumbers(Json, std::array{Each.Node, uint32_t(Each.Operand)});
    });
    Json.key("faces").array(
        Claim.Faces, [&](const loop::Face &Each) { writeFace(Json, Each); });
  });
}

loop::Quadratic readQuadratic(JsonValue Json) {
  loop::Quadratic Claim = {Json["errors"].boolean(), readIndexes(Json["axes"]),
                           readNumbers(Json["shape"]), Json["decay"].number()};
  for (JsonValue Each : Json["weights"].elements(0, MaxNodes))
    Claim.Weights[Each.elements(2, 2)[0].index()] = Each.elements()[1].number();
  for (JsonValue Each : Json["switches"].elements(0, loop::MaxSwitches))
    Claim.Switches.push_back(
        {Each.elements(2, 2)[0].index(), uint8_t(Each.elements()[1].index(2))});
  Claim.Faces = Json["faces"].map(readFace);
  return Claim;
}

void writeRegion(JsonWriter &Json, const loop::Region &R) {
  Json.object([&] {
    Json.key("extents").array(R.Claimed, [&](const auto &Each) {
      auto [Ideal, Machine, Error] = Each.second;
      writeNumbers(Json, std::array{double(Each.first), Ideal.lo(), Ideal.hi(),
                                    Machine.lo(), Machine.hi(), Error.lo(),
                                    Error.hi()});
    });
    Json.key("loops").array(R.Hints, [&](const loop::Tactics &Hint) {
      Json.object([&] {
        writeCuts(Json, Hint.Cuts);
        Json.key("depth").integer(Hint.Depth);
        Json.key("refines").boolean(Hint.Refines);
        Json.key("quadratics").array(Hint.Quadratics, [&](const auto &Each) {
          writeQuadratic(Json, Each);
        });
      });
    });
  });
}

loop::Region readRegion(JsonValue Json) {
  loop::Region R;
  for (JsonValue Each : Json["extents"].elements(0, MaxNodes)) {
    std::vector<JsonValue> Items = Each.elements(7, 7);
    auto At = [&](size_t K) {
      return Interval(Items[K].number(), Items[K + 1].number());
    };
    R.Claimed[Items[0].index()] = {At(1), At(3), At(5)};
  }
  for (JsonValue Each : Json["loops"].elements(0, MaxNodes))
    R.Hints.push_back({Each["cuts"].map(readCut), Each["depth"].index(),
                       Each["refines"].boolean(),
                       Each["quadratics"].map(readQuadratic)});
  return R;
}

loop::Plan readPlan(JsonValue Json) {
  std::optional<JsonValue> Residual = Json.find("residual");
  return {readIndexes(Json["ignored"]), Json["apart"].boolean(),
          Residual ? Residual->index() : NoNode};
}

} // namespace

void writeInvariant(JsonWriter &Json, const loop::Proof &Evidence) {
  Json.object([&] {
    Json.key("plans").array(Evidence.Plans, [&](const loop::Plan &Own) {
      Json.object([&] {
        writeNumbers(Json.key("ignored"), Own.Ignored);
        Json.key("apart").boolean(Own.Apart);
        if (Own.Residual != NoNode)
          Json.key("residual").integer(Own.Residual);
      });
    });
    writeCuts(Json, Evidence.Cuts);
    Json.key("regions").array(
        Evidence.Regions, [&](const loop::Region &R) { writeRegion(Json, R); });
    writeNumbers(Json.key("regional"), Evidence.Regional);
    Json.key("gap").number(Evidence.Gap);
    Json.key("flatness").number(Evidence.Flatness);
    Json.key("constancy").number(Evidence.Constancy);
  });
}

loop::Proof readInvariant(JsonValue Json) {
  return {Json["plans"].map(readPlan),
          Json["cuts"].map(readCut),
          Json["regions"].map(readRegion),
          readIndexes(Json["regional"]),
          Json["gap"].number(),
          Json["flatness"].number(),
          Json["constancy"].number()};
}

} // namespace roundoff
