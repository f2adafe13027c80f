"""Trains a small classifier of handwritten symbols. It needs PyTorch.

inkformats export crohme/train out/train --level symbol
inkformats export crohme/test2014 out/test --level symbol
python examples/train_symbols.py out/train out/test
"""

import sys

import torch
from torch import nn
from torch.utils.data import DataLoader

from inkformats import Corpus
from inkformats.datasets.transforms import Augment, Compose, Normalize, Resample

EPOCHS, BATCH, POINTS, WIDTH = 5, 128, 32, 64
PREPARE = Compose(Normalize(centre=True), Resample(spacing=0.05))


def features(batch: dict) -> torch.Tensor:
    """(samples, 5, POINTS): place, step and strokes ended, at even distances through each sample."""
    points, lengths = torch.from_numpy(batch["points"]), torch.from_numpy(batch["lengths"])
    points[..., 2] = points[..., 2].cumsum(1) - points[..., 2]
    chosen = (torch.linspace(0, 1, POINTS) * (lengths[:, None] - 1).clamp(min=0)).round().long()
    points = points.gather(1, chosen[..., None].expand(-1, -1, 3))
    steps = points.diff(dim=1, prepend=points[:, :1])
    return torch.cat([points[..., :2], 5 * steps[..., :2], steps[..., 2:]], dim=2).transpose(1, 2)


def network(classes: int) -> nn.Module:
    layers = []
    for inputs, outputs in ((5, WIDTH), (WIDTH, WIDTH), (WIDTH, 2 * WIDTH)):
        layers += [nn.Conv1d(inputs, outputs, 5, stride=2, padding=2), nn.BatchNorm1d(outputs), nn.ReLU()]
    return nn.Sequential(*layers, nn.Flatten(), nn.Dropout(0.2), nn.Linear(2 * WIDTH * POINTS // 8, classes))


def main(train_folder: str, test_folder: str) -> None:
    torch.manual_seed(0)
    torch.set_num_threads(1)
    numbers = {label: n for n, label in enumerate(sorted({ink.text for ink in Corpus(train_folder)}, key=str))}
    train = Corpus(train_folder, transform=Compose(Augment(seed=0), PREPARE))
    loader = DataLoader(train, BATCH, shuffle=True, collate_fn=Corpus.collate)
    model = network(len(numbers))
    optimizer = torch.optim.AdamW(model.parameters())
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, 0.005, total_steps=EPOCHS * len(loader))
    for epoch in range(EPOCHS):
        total = 0.0
        for batch in loader:
            truth = torch.tensor([numbers[label] for label in batch["labels"]])
            loss = nn.functional.cross_entropy(model(features(batch)), truth)
            optimizer.zero_grad()
            loss.backward()
            optimizer.step()
            schedule.step()
            total += loss.item()
        print(f"epoch {epoch + 1}: loss {total / len(loader):.3f}", flush=True)

    model.eval()
    test, right = Corpus(test_folder, transform=PREPARE), 0
    with torch.no_grad():
        for batch in DataLoader(test, BATCH, collate_fn=Corpus.collate):
            truth = torch.tensor([numbers.get(label, -1) for label in batch["labels"]])
            right += int((model(features(batch)).argmax(1) == truth).sum())
    print(f"{len(numbers)} classes; {right} of {len(test)} test symbols right: {right / len(test):.1%}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
