// Converts enums between the API and the core. No other file casts one to the
// other.
//
//   const document::Role role = ToCore<document::Role>(wire.role());
//   out->set_role(ToWire(role));
//
// Both ways are checked when this compiles. A core value with no case fails the
// switch, and a wire value with no core value fails the static_assert.
#pragma once

#include <optional>

#include "batten/v1/curve.pb.h"
#include "batten/v1/document.pb.h"
#include "batten/v1/edit.pb.h"
#include "batten/v1/files.pb.h"
#include "batten/v1/fit.pb.h"
#include "batten/v1/grade.pb.h"
#include "batten/v1/lattice.pb.h"
#include "batten/v1/offset.pb.h"
#include "batten/v1/pattern.pb.h"
#include "batten/v1/report.pb.h"
#include "batten/v1/surface.pb.h"
#include "core/document/document.h"
#include "core/formats/drawing/svg_writer.h"
#include "core/formats/plot/pdf_writer.h"
#include "core/grade/steps.h"
#include "core/measure/continuity.h"
#include "core/patch/grid_slopes.h"
#include "core/profile/biarc.h"
#include "core/region/offset.h"
#include "core/text/table.h"

namespace batten::wire {

// Names the wire value of each core value. It is specialised below.
template <typename Core>
struct WireEnum;

// Returns the core value that a wire value stands for, if there is one.
template <typename Core>
constexpr std::optional<Core> FindCore(int wire) {
  // The core's enums count up from 0 or 1, and none is longer than this.
  constexpr int kMostValues = 32;
  for (int number = 0; number < kMostValues; ++number) {
    const auto core = static_cast<Core>(number);
    if (const auto own = WireEnum<Core>::Of(core); own && *own == wire)
      return core;
  }
  return std::nullopt;
}

// Whether every wire value from 1 to `last` stands for a core value.
template <typename Core>
constexpr bool Covers(int last) {
  for (int wire = 1; wire <= last; ++wire) {
    if (!FindCore<Core>(wire)) return false;
  }
  return true;
}

template <typename Core>
using WireOf = typename decltype(WireEnum<Core>::Of({}))::value_type;

template <typename Core>
constexpr WireOf<Core> ToWire(Core value) {
  return *WireEnum<Core>::Of(value);
}

// Returns the core value, or `unspecified` if the field is not set. The caller
// has refused any number that is not one of the enum's values.
template <typename Core>
constexpr Core ToCore(WireOf<Core> wire, Core unspecified = {}) {
  return FindCore<Core>(wire).value_or(unspecified);
}

template <>
struct WireEnum<document::Unit> {
  static constexpr std::optional<v1::Unit> Of(document::Unit value) {
    using enum document::Unit;
    switch (value) {
      case kMillimetre:
        return v1::UNIT_MILLIMETRE;
      case kCentimetre:
        return v1::UNIT_CENTIMETRE;
      case kMetre:
        return v1::UNIT_METRE;
      case kInch:
        return v1::UNIT_INCH;
      case kFoot:
        return v1::UNIT_FOOT;
    }
    return std::nullopt;
  }
};
static_assert(Covers<document::Unit>(v1::Unit_MAX));

template <>
struct WireEnum<document::Role> {
  static constexpr std::optional<v1::Role> Of(document::Role value) {
    using enum document::Role;
    switch (value) {
      case kNone:
        return v1::ROLE_UNSPECIFIED;
      case kOutline:
        return v1::ROLE_OUTLINE;
      case kHole:
        return v1::ROLE_HOLE;
      case kInnerLine:
        return v1::ROLE_INNER_LINE;
      case kConstruction:
        return v1::ROLE_CONSTRUCTION;
      case kSewLine:
        return v1::ROLE_SEW_LINE;
      case kGrainLine:
        return v1::ROLE_GRAIN_LINE;
      case kGradeReference:
        return v1::ROLE_GRADE_REFERENCE;
      case kMirrorLine:
        return v1::ROLE_MIRROR_LINE;
      case kNotch:
        return v1::ROLE_NOTCH;
      case kDrillHole:
        return v1::ROLE_DRILL_HOLE;
      case kNote:
        return v1::ROLE_NOTE;
    }
    return std::nullopt;
  }
};
static_assert(Covers<document::Role>(v1::Role_MAX));

template <>
struct WireEnum<document::DxfDialect> {
  static constexpr std::optional<v1::DxfDialect> Of(
      document::DxfDialect value) {
    using enum document::DxfDialect;
    switch (value) {
      case kPlain:
        return v1::DXF_DIALECT_PLAIN;
      case kAstm:
        return v1::DXF_DIALECT_ASTM;
      case kAama:
        return v1::DXF_DIALECT_AAMA;
    }
    return std::nullopt;
  }
};
static_assert(Covers<document::DxfDialect>(v1::DxfDialect_MAX));

template <>
struct WireEnum<text::DecimalMark> {
  static constexpr std::optional<v1::DecimalMark> Of(text::DecimalMark value) {
    using enum text::DecimalMark;
    switch (value) {
      case kDetect:
        return v1::DECIMAL_MARK_UNSPECIFIED;
      case kPoint:
        return v1::DECIMAL_MARK_POINT;
      case kComma:
        return v1::DECIMAL_MARK_COMMA;
    }
    return std::nullopt;
  }
};
static_assert(Covers<text::DecimalMark>(v1::DecimalMark_MAX));

template <>
struct WireEnum<formats::Colouring> {
  static constexpr std::optional<v1::Colouring> Of(formats::Colouring value) {
    using enum formats::Colouring;
    switch (value) {
      case kPlain:
        return v1::COLOURING_UNSPECIFIED;
      case kGaussian:
        return v1::COLOURING_GAUSSIAN;
      case kMean:
        return v1::COLOURING_MEAN;
      case kDeviation:
        return v1::COLOURING_DEVIATION;
    }
    return std::nullopt;
  }
};
static_assert(Covers<formats::Colouring>(v1::Colouring_MAX));

template <>
struct WireEnum<measure::Smoothness> {
  static constexpr std::optional<v1::Smoothness> Of(measure::Smoothness value) {
    using enum measure::Smoothness;
    switch (value) {
      case kG0:
        return v1::SMOOTHNESS_G0;
      case kG1:
        return v1::SMOOTHNESS_G1;
      case kG2:
        return v1::SMOOTHNESS_G2;
    }
    return std::nullopt;
  }
};
static_assert(Covers<measure::Smoothness>(v1::Smoothness_MAX));

template <>
struct WireEnum<profile::Junction> {
  static constexpr std::optional<v1::Junction> Of(profile::Junction value) {
    using enum profile::Junction;
    switch (value) {
      case kIncentre:
        return v1::JUNCTION_INCENTRE;
      case kShippey:
        return v1::JUNCTION_SHIPPEY;
      case kBolton:
        return v1::JUNCTION_BOLTON;
    }
    return std::nullopt;
  }
};
static_assert(Covers<profile::Junction>(v1::Junction_MAX));

template <>
struct WireEnum<region::JoinStyle> {
  static constexpr std::optional<v1::JoinStyle> Of(region::JoinStyle value) {
    using enum region::JoinStyle;
    switch (value) {
      case kRound:
        return v1::JOIN_STYLE_ROUND;
      case kMitre:
        return v1::JOIN_STYLE_MITRE;
      case kBevel:
        return v1::JOIN_STYLE_BEVEL;
    }
    return std::nullopt;
  }
};
static_assert(Covers<region::JoinStyle>(v1::JoinStyle_MAX));

template <>
struct WireEnum<formats::Paper> {
  static constexpr std::optional<v1::Paper> Of(formats::Paper value) {
    using enum formats::Paper;
    switch (value) {
      case kA4:
        return v1::PAPER_A4;
      case kLetter:
        return v1::PAPER_LETTER;
      case kA0:
        return v1::PAPER_A0;
    }
    return std::nullopt;
  }
};
static_assert(Covers<formats::Paper>(v1::Paper_MAX));

template <>
struct WireEnum<grade::GradeKind> {
  static constexpr std::optional<v1::GradeKind> Of(grade::GradeKind value) {
    using enum grade::GradeKind;
    switch (value) {
      case kArithmetic:
        return v1::GRADE_KIND_ARITHMETIC;
      case kGeometric:
        return v1::GRADE_KIND_GEOMETRIC;
      case kProportional:
        return v1::GRADE_KIND_PROPORTIONAL;
    }
    return std::nullopt;
  }
};
static_assert(Covers<grade::GradeKind>(v1::GradeKind_MAX));

template <>
struct WireEnum<patch::Interpolation> {
  static constexpr std::optional<v1::Interpolation> Of(
      patch::Interpolation value) {
    using enum patch::Interpolation;
    switch (value) {
      case kSpline:
        return v1::INTERPOLATION_SPLINE;
      case kShapePreserving:
        return v1::INTERPOLATION_SHAPE_PRESERVING;
      case kRuled:
        return v1::INTERPOLATION_RULED;
    }
    return std::nullopt;
  }
};
static_assert(Covers<patch::Interpolation>(v1::Interpolation_MAX));

template <>
struct WireEnum<patch::JoinKind> {
  static constexpr std::optional<v1::JoinKind> Of(patch::JoinKind value) {
    using enum patch::JoinKind;
    switch (value) {
      case kSmooth:
        return v1::JOIN_KIND_SMOOTH;
      case kCrease:
        return v1::JOIN_KIND_CREASE;
      case kSmoothAtStart:
        return v1::JOIN_KIND_SMOOTH_AT_START;
      case kSmoothAtEnd:
        return v1::JOIN_KIND_SMOOTH_AT_END;
    }
    return std::nullopt;
  }
};
static_assert(Covers<patch::JoinKind>(v1::JoinKind_MAX));

template <>
struct WireEnum<lattice::Planform> {
  static constexpr std::optional<v1::LatticeRegion> Of(
      lattice::Planform value) {
    using enum lattice::Planform;
    switch (value) {
      case kParallelogram:
        return v1::LATTICE_REGION_PARALLELOGRAM;
      case kTriangle:
        return v1::LATTICE_REGION_TRIANGLE;
      case kHexagon:
        return v1::LATTICE_REGION_HEXAGON;
    }
    return std::nullopt;
  }
};
static_assert(Covers<lattice::Planform>(v1::LatticeRegion_MAX));

template <>
struct WireEnum<lattice::Family> {
  static constexpr std::optional<v1::LatticeFamily> Of(lattice::Family value) {
    using enum lattice::Family;
    switch (value) {
      case kPyramid:
        return v1::LATTICE_FAMILY_PYRAMID;
      case kPlateau:
        return v1::LATTICE_FAMILY_PLATEAU;
      case kBothPlateaus:
        return v1::LATTICE_FAMILY_BOTH_PLATEAUS;
    }
    return std::nullopt;
  }
};
static_assert(Covers<lattice::Family>(v1::LatticeFamily_MAX));

template <>
struct WireEnum<lattice::Polyhedron> {
  static constexpr std::optional<v1::Polyhedron> Of(lattice::Polyhedron value) {
    using enum lattice::Polyhedron;
    switch (value) {
      case kTetrahedron:
        return v1::POLYHEDRON_TETRAHEDRON;
      case kOctahedron:
        return v1::POLYHEDRON_OCTAHEDRON;
      case kIcosahedron:
        return v1::POLYHEDRON_ICOSAHEDRON;
    }
    return std::nullopt;
  }
};
static_assert(Covers<lattice::Polyhedron>(v1::Polyhedron_MAX));

template <>
struct WireEnum<curve::ArcSpec::By> {
  static constexpr std::optional<v1::ArcSpec::ByCase> Of(
      curve::ArcSpec::By value) {
    using enum curve::ArcSpec::By;
    switch (value) {
      case kBulge:
        return v1::ArcSpec::kBulge;
      case kAngle:
        return v1::ArcSpec::kAngle;
      case kSineAndCosine:
        return v1::ArcSpec::kSineAndCosine;
      case kStartTangent:
        return v1::ArcSpec::kStartTangent;
      case kEndTangent:
        return v1::ArcSpec::kEndTangent;
      case kPole:
        return v1::ArcSpec::kPole;
      case kThrough:
        return v1::ArcSpec::kThrough;
      case kOpposite:
        return v1::ArcSpec::kOpposite;
      case kCentre:
        return v1::ArcSpec::kCentre;
      case kRadius:
        return v1::ArcSpec::kRadius;
    }
    return std::nullopt;
  }
};
static_assert(Covers<curve::ArcSpec::By>(v1::ArcSpec::kRadius));

// Axes and sides are used as indices.
static_assert(v1::AXIS_Y == v1::AXIS_X + 1 && v1::AXIS_Z == v1::AXIS_X + 2 &&
              v1::Axis_MAX == v1::AXIS_Z);
static_assert(v1::SIDE_U1 == v1::SIDE_U0 + 1 &&
              v1::SIDE_V0 == v1::SIDE_U0 + 2 &&
              v1::SIDE_V1 == v1::SIDE_U0 + 3 && v1::Side_MAX == v1::SIDE_V1);

}  // namespace batten::wire
