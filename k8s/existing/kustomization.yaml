# Sluice patched into a Deployment that you already have.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - deployment.yaml
  - ../redis

components:
  - ../sidecar
  # - ../state-volume    # for one replica with `strategy: Recreate` and an fsGroup

images:
  - name: sluice
    newName: registry.example.com/sluice # wherever you pushed the image
    newTag: 0.1.0
