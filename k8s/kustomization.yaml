# A relay with Sluice as its sidecar, and a Redis. docs/kubernetes.md has the steps.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - relay
  - redis

components:
  - sidecar
  - state-volume
  # - monitoring    # needs the Prometheus Operator

images:
  - name: sluice
    newName: registry.example.com/sluice # wherever you pushed the image
    newTag: 0.1.0
