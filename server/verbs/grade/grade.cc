#include <map>
#include <utility>

#include "batten/v1/grade.pb.h"
#include "core/base/make_each.h"
#include "core/cut/pattern/true_curve.h"
#include "core/document/outline.h"
#include "core/edit/transform.h"
#include "core/grade/finish.h"
#include "core/grade/rebuild.h"
#include "core/grade/rules.h"
#include "core/grade/shoe_sizes.h"
#include "server/verbs/grade/extract_rules.h"
#include "server/verbs/grade/graded_sizes.h"
#include "server/verbs/handlers.h"
#include "server/verbs/surface_verbs.h"
#include "server/wire/wire_allowances.h"
#include "server/wire/wire_document.h"
#include "server/wire/wire_pattern.h"
#include "server/wire/wire_reports.h"
#include "server/wire/wire_steps.h"

namespace batten::verbs {

using common::Limits;
using document::Document;
using document::Shape;
using grade::Graded;

namespace {

// In millimetres: about the width of a blade.
constexpr double kWidestSlit = 0.1;

using Pieces = std::vector<std::vector<Shape>>;

// Takes the chosen shapes out of the document.
absl::StatusOr<std::vector<Shape>> Take(Document& document,
                                        const wire::Strings& names) {
  ASSIGN_OR_RETURN(const std::vector<Shape*> chosen,
                   wire::Select(document, names));
  std::vector<Shape> shapes;
  document::Replacements gone;
  for (Shape* shape : chosen) {
    shapes.push_back(std::move(*shape));
    gone[shape] = {};
  }
  document = document::Replace(std::move(document), std::move(gone));
  return shapes;
}

// Keeps only one size of a piece.
absl::Status KeepSize(std::vector<Shape>& piece, const std::string& size,
                      Warnings& warnings) {
  const std::string other = piece[0].size;
  const std::string name = piece[0].piece;
  const size_t dropped = std::erase_if(piece, [&](const Shape& shape) {
    return !shape.size.empty() && shape.size != size;
  });
  if (piece.empty())
    return Error(
        kUnknownSize,
        "the base size is {}, but the shapes{} are in others, such as {}",
        Quote(size), name.empty() ? "" : " of piece " + Quote(name),
        Quote(other));
  if (dropped > 0)
    warnings.push_back(fmt::format(
        "this is a nest already; only its size {} was used", Quote(size)));
  for (Shape& shape : piece) shape.name = document::BaseName(shape);
  return absl::OkStatus();
}

class Grader {
 public:
  Grader(const v1::GradeRequest& request, const Limits& limits,
         Document& document, v1::GradeResponse& response)
      : request_(request),
        limits_(limits),
        document_(document),
        response_(response) {}

  absl::Status Run() {
    RETURN_IF_ERROR(ReadOptions());
    ASSIGN_OR_RETURN(std::vector<Shape> shapes,
                     Take(document_, request_.shapes()));
    if (request_.has_extract_rules()) {
      RETURN_IF_ERROR(Extract(std::move(shapes)));
    } else {
      ASSIGN_OR_RETURN(pieces_, NetPieces(std::move(shapes), base_));
      if (!pieces_.empty())
        RETURN_IF_ERROR(request_.has_steps()         ? BySteps()
                        : request_.has_second_base() ? FromTwoBases()
                                                     : ByRules());
    }
    RETURN_IF_ERROR(wire::ReportBadShapes(bad_, request_.keep_going(),
                                          response_.mutable_errors()));
    document_.sample_size = base_;
    document_.program.clear();
    wire::DropRepeats(warnings_);
    wire::AppendWarnings(warnings_, "", response_.mutable_warnings());
    return absl::OkStatus();
  }

 private:
  absl::Status ReadOptions() {
    RETURN_IF_ERROR(wire::CheckFinite(request_.allowance(), "allowance"));

    ASSIGN_OR_RETURN(const std::optional<double> tolerance,
                     wire::ReadPositive(request_.has_tolerance(),
                                        request_.tolerance(), "tolerance"));
    finish_ = {{.distance = request_.allowance(),
                .tolerance = tolerance.value_or(
                    0.01 / document::MillimetresPer(document_.unit)),
                .most_points = limits_.points},
               {},
               request_.arcs()};
    ASSIGN_OR_RETURN(finish_.pieces,
                     wire::FromWire(request_.allowances(), request_.joins()));
    if (request_.allowance() != 0 || request_.replace_allowances())
      finish_.pieces.width = request_.allowance();
    if (request_.allowance() < 0 && !request_.allowances().empty())
      return Error(kInvalidField,
                   "`allowances` cannot go with a negative allowance");
    finish_.pieces.unit = document_.unit;
    finish_.pieces.tolerance = *finish_.allowance.tolerance;
    finish_.pieces.most_points = limits_.points;
    ASSIGN_OR_RETURN(finish_.allowance.options.joins,
                     wire::FromWire(request_.joins()));
    if (request_.has_rules()) {
      absl::StatusOr<document::RuleTable> table =
          wire::FromWire(request_.rules());
      RETURN_IF_ERROR(Within("rules", table.status()));
      table_ = *std::move(table);
    } else if (request_.method_case() == v1::GradeRequest::METHOD_NOT_SET) {
      table_ = document_.rules;
      if (!table_)
        return Error(
            kInvalidField,
            "say how to grade: `steps.system`, `steps.length_step` and "
            "`steps.width_step`, `rules`, `second_base` or `extract_rules`");
    }
    sizes_.assign(request_.sizes().begin(), request_.sizes().end());
    base_ = request_.base().empty() ? document_.sample_size : request_.base();
    if (base_.empty() && table_) base_ = table_->sample_size;
    if (base_.empty())
      return Error(kInvalidField,
                   "`base` is not set; say which size the shapes are");
    if (table_) return table_->Find(base_, "the base size").status();
    return absl::OkStatus();
  }

  // Returns the pieces in one size, each with its net line as its outline. The
  // first call notes what allowances they had.
  absl::StatusOr<Pieces> NetPieces(std::vector<Shape> shapes,
                                   const std::string& size) {
    if (!request_.allowances().empty()) cut::NamePieces(shapes);
    std::vector<std::string> names;
    for (const std::vector<Shape>* list : {&shapes, &document_.shapes}) {
      for (const Shape& shape : *list) names.push_back(shape.piece);
    }
    RETURN_IF_ERROR(cut::CheckPiecesNamed(finish_.pieces, names));
    Pieces pieces;
    for (std::vector<Shape>& piece : grade::ByPiece(std::move(shapes))) {
      const std::string name = piece[0].piece;
      absl::Status status = KeepSize(piece, size, warnings_);
      if (status.ok() && !name.empty()) {
        cut::HealPiece(piece, finish_.pieces.tolerance, warnings_);
        const absl::StatusOr<cut::Allowances> old =
            cut::TakeOffAllowances(piece, finish_.pieces, warnings_);
        status = Within("piece " + Quote(name), old.status());
        if (old.ok()) allowances_.emplace(name, *old);
      }
      RETURN_IF_ERROR(Note(name, status));
      if (status.ok()) pieces.push_back(std::move(piece));
    }
    return pieces;
  }

  // Keeps a piece's own error, and returns any that should end the call. Shapes
  // that are in no piece stand or fall together.
  absl::Status Note(const std::string& piece, const absl::Status& status) {
    return piece.empty() ? status : document::NoteIfBad(piece, status, bad_);
  }

  absl::Status CheckRoom(size_t copies) const {
    double points = 0;
    for (const std::vector<Shape>& piece : pieces_)
      points += static_cast<double>(grade::CountPoints(piece) * copies);
    return points <= static_cast<double>(limits_.points)
               ? absl::OkStatus()
               : curve::TooManyPoints(points, limits_.points);
  }

  absl::StatusOr<std::vector<Shape>> Fitted(const std::vector<Shape>& shapes) {
    std::vector<Shape> fitted;
    for (const Shape& shape : shapes) {
      ASSIGN_OR_RETURN(fitted.emplace_back(),
                       grade::Unchanged(shape, warnings_));
    }
    return fitted;
  }

  absl::Status CheckRun(const std::vector<Shape>& base, std::span<Graded> run) {
    ASSIGN_OR_RETURN(const std::vector<Shape> fitted, Fitted(base));
    const auto verify = [&](size_t k,
                            Warnings& own) -> absl::StatusOr<std::monostate> {
      Graded& graded = run[k];
      const absl::StatusOr<check::Seal> seal = check::VerifyGraded(
          graded.shapes,
          {fitted, graded.outline, graded.axis, graded.target,
           kWidestSlit / document::MillimetresPer(document_.unit)},
          own);
      for (std::string& warning : own)
        warning.insert(0, "size " + Quote(graded.size) + ": ");
      RETURN_IF_ERROR(Within("size " + Quote(graded.size), seal.status()));
      graded.seal = *seal;
      graded.source = base[0].piece;
      if (const auto old = allowances_.find(graded.source);
          old != allowances_.end())
        graded.allowances = old->second;
      return std::monostate();
    };
    return MakeEach<std::monostate>(run.size(), grade::CountPoints(base),
                                    warnings_, verify)
        .status();
  }

  absl::Status BySteps() {
    const v1::StepGrade& wire = request_.steps();
    if (wire.has_girth_step() || wire.has_ball())
      return Error(kWrongShapeType,
                   "`steps.girth_step` and `steps.ball` are for a last, which "
                   "is a surface; fit one to a mesh first");
    ASSIGN_OR_RETURN(grade::Steps steps, wire::FromWire(wire, document_.unit));
    steps.keep_holes = request_.keep_holes();
    ASSIGN_OR_RETURN(sizes_, grade::ExpandSizes(sizes_, wire::RangeStep(wire),
                                                limits_.sizes));
    const bool has_children = wire.system() == v1::SIZE_SYSTEM_UK ||
                              wire.system() == v1::SIZE_SYSTEM_US;
    if (has_children) grade::WarnOfChildrensSizes(sizes_, warnings_);
    for (const std::string& size : sizes_) {
      if (size.ends_with('C') && wire.system() != v1::SIZE_SYSTEM_UNSPECIFIED &&
          !has_children)
        return Error(kUnknownSize, "size {} is a child's in the UK or US only",
                     Quote(size));
      // The base may be spelt otherwise, as 7½ for 7.5.
      if (const auto number = grade::SizeNumber(size);
          number && number == grade::SizeNumber(base_))
        base_ = size;
    }
    const bool pair = wire.pair() != v1::FOOT_UNSPECIFIED;
    RETURN_IF_ERROR(
        CheckRoom(sizes_.size() * steps.fittings.size() * (pair ? 2 : 1)));
    // The pieces of a shoe share one frame.
    std::vector<Shape> all;
    for (const std::vector<Shape>& piece : pieces_)
      all.insert(all.end(), piece.begin(), piece.end());
    ASSIGN_OR_RETURN(all, Fitted(all));
    ASSIGN_OR_RETURN(std::vector<Graded> run,
                     grade::GradeBySteps(all, base_, sizes_, steps, warnings_));
    if (const auto last =
            wire::UsualLastLength(wire, *grade::SizeNumber(base_));
        last && !steps.last && !wire.has_length_step())
      grade::WarnOfUpper({"", all, run[0].outline, run[0].axis},
                         *last / document::MillimetresPer(document_.unit),
                         warnings_);
    const auto own =
        std::ranges::find(steps.fittings, 0, &grade::Fitting::steps);
    if (own != steps.fittings.end()) base_ += own->name;
    ASSIGN_OR_RETURN(std::vector<Graded> sound, CheckEachPiece(all, run));
    if (pair && !sound.empty())
      RETURN_IF_ERROR(grade::AddOtherFoot(wire.pair() == v1::FOOT_LEFT, sound));
    // Sizes stay in order, with all the pieces of each together, unless one
    // fails; then it must be known which.
    const absl::Status whole = Deliver(sound);
    if (whole.ok() || pieces_.size() == 1)
      return Note(pieces_[0][0].piece, whole);
    for (const std::vector<Shape>& piece : pieces_) {
      std::vector<Graded> alone;
      std::ranges::copy_if(
          sound, std::back_inserter(alone),
          [&](const Graded& g) { return g.source == piece[0].piece; });
      RETURN_IF_ERROR(Note(piece[0].piece, Deliver(alone)));
    }
    return absl::OkStatus();
  }

  // Divides each size of `run` into its pieces, and returns those of the pieces
  // that pass the verifier in every size.
  absl::StatusOr<std::vector<Graded>> CheckEachPiece(
      const std::vector<Shape>& all, std::vector<Graded>& run) {
    const Pieces bases = grade::ByPiece(all);
    std::vector<std::vector<Graded>> runs(bases.size());
    for (Graded& graded : run) {
      const std::string framed = graded.shapes[graded.outline].piece;
      Pieces pieces = grade::ByPiece(std::move(graded.shapes));
      for (size_t i = 0; i < bases.size(); ++i) {
        const bool aimed = bases[i][0].piece == framed;
        runs[i].push_back({graded.size, std::move(pieces[i]),
                           document::FindOutline(bases[i]), graded.axis,
                           aimed ? graded.target : std::nullopt});
      }
    }
    for (size_t i = 0; i < bases.size(); ++i) {
      const absl::Status status = CheckRun(bases[i], runs[i]);
      RETURN_IF_ERROR(Note(bases[i][0].piece, status));
      if (!status.ok()) runs[i].clear();
    }
    std::vector<Graded> sound;
    for (size_t k = 0; k < run.size(); ++k) {
      for (std::vector<Graded>& own : runs) {
        if (!own.empty()) sound.push_back(std::move(own[k]));
      }
    }
    return sound;
  }

  absl::Status ByRules() {
    ASSIGN_OR_RETURN(
        sizes_, grade::ExpandSizes(sizes_.empty() ? table_->sizes : sizes_, 1,
                                   limits_.sizes, table_->sizes));
    RETURN_IF_ERROR(CheckRoom(sizes_.size()));
    for (const std::string& note : document_.style.notes) {
      const std::optional<std::string> name =
          document::ValueOf(note, "grade rule table");
      if (name && !table_->name.empty() && *name != table_->name)
        warnings_.push_back(
            fmt::format("the pattern asks for rule table {}, and this is {}",
                        Quote(*name), Quote(table_->name)));
    }
    ASSIGN_OR_RETURN(
        auto runs,
        grade::GradeByRules(pieces_,
                            {*table_, document_.unit, base_, sizes_,
                             request_.keep_holes(), finish_.pieces.tolerance},
                            warnings_));
    for (size_t i = 0; i < pieces_.size(); ++i)
      RETURN_IF_ERROR(CheckAndDeliver(pieces_[i], std::move(runs[i])));
    return absl::OkStatus();
  }

  absl::Status FromTwoBases() {
    const v1::SecondBase& wire = request_.second_base();
    if (request_.keep_holes())
      return Error(kInvalidField,
                   "keep_holes does not apply to two bases, which each give "
                   "their own holes");
    absl::StatusOr<Document> second = wire::FromWire(wire.document(), limits_);
    RETURN_IF_ERROR(Within("second_base", second.status()));
    if (wire::ChoosesSurface(*second, request_.shapes()))
      return Error(kWrongShapeType,
                   "second_base holds a surface, and the base does not");
    const std::string size =
        wire.size().empty() ? second->sample_size : wire.size();
    if (size.empty())
      return Error(kInvalidField,
                   "`second_base.size` is not set; say which size it is");
    ASSIGN_OR_RETURN(std::vector<Shape> shapes,
                     Take(*second, request_.shapes()));
    const double factor = document::MillimetresPer(second->unit) /
                          document::MillimetresPer(document_.unit);
    for (Shape& shape : shapes) {
      if (factor == 1) break;
      ASSIGN_OR_RETURN(
          shape.geometry,
          edit::Transform(shape.geometry,
                          Affine::Scale({factor, factor, factor}), warnings_));
    }
    ASSIGN_OR_RETURN(const Pieces others, NetPieces(std::move(shapes), size));
    RETURN_IF_ERROR(document::ErrorListing(bad_));
    if (others.size() != pieces_.size())
      return Error(kSizesDiffer, "the base has {} and the second base {}",
                   Count(pieces_.size(), "piece"), others.size());
    ASSIGN_OR_RETURN(sizes_, grade::ExpandSizes(sizes_, 1, limits_.sizes));
    RETURN_IF_ERROR(CheckRoom(sizes_.size()));
    for (size_t i = 0; i < pieces_.size(); ++i) {
      const auto twin =
          std::ranges::find_if(others, [&](const std::vector<Shape>& other) {
            return other[0].piece == pieces_[i][0].piece;
          });
      RETURN_IF_ERROR(CheckAndDeliver(
          pieces_[i],
          grade::GradeBetween(pieces_[i], base_,
                              twin != others.end() ? *twin : others[i], size,
                              sizes_, warnings_)));
    }
    return absl::OkStatus();
  }

  absl::Status Extract(std::vector<Shape> nest) {
    if (!sizes_.empty() || finish_.pieces.width || request_.arcs() ||
        request_.keep_holes() || !request_.allowances().empty() ||
        request_.seams())
      return Error(kInvalidField,
                   "sizes, allowances, seams, arcs and keep_holes do not apply "
                   "to extracting rules");
    return ExtractInto(std::move(nest),
                       {base_, finish_.pieces.tolerance, limits_.sizes},
                       finish_.pieces, document_, response_, bad_, warnings_);
  }

  absl::Status CheckAndDeliver(const std::vector<Shape>& base,
                               absl::StatusOr<std::vector<Graded>> run) {
    absl::Status status = run.ok() ? CheckRun(base, *run) : run.status();
    if (status.ok()) status = Deliver(*run);
    return Note(base[0].piece, status);
  }

  absl::Status Deliver(const std::vector<Graded>& run) {
    return DeliverSizes(run, finish_, request_.seams(), document_, response_,
                        warnings_);
  }

  const v1::GradeRequest& request_;
  const Limits& limits_;
  Document& document_;
  v1::GradeResponse& response_;
  grade::Finish finish_;
  std::optional<document::RuleTable> table_;
  std::string base_;
  std::vector<std::string> sizes_;
  Pieces pieces_;
  std::map<std::string, cut::Allowances> allowances_;  // By piece.
  std::vector<document::BadShape> bad_;
  Warnings warnings_;
};

}  // namespace

absl::Status HandleGrade(const v1::GradeRequest& request, const Limits& limits,
                         v1::GradeResponse& response) {
  ASSIGN_OR_RETURN(Document document,
                   wire::FromWire(request.document(), limits));
  RETURN_IF_ERROR(wire::ChoosesSurface(document, request.shapes())
                      ? GradeSurfaces(request, limits, document, response)
                      : Grader(request, limits, document, response).Run());
  wire::ToWire(document, response.mutable_document());
  return absl::OkStatus();
}

}  // namespace batten::verbs
